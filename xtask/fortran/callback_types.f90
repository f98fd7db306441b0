  ! A callback is a plain procedure or, to carry its own data, an extension of one of these types.
  type, abstract, public :: slar_profile
  contains
    procedure(profile_method), deferred :: evaluate
  end type
  type, abstract, public :: slar_velocity
  contains
    procedure(velocity_method), deferred :: evaluate
  end type
  type, abstract, public :: slar_field
  contains
    procedure(field_method), deferred :: evaluate
  end type
  type, abstract, public :: slar_drive
  contains
    procedure(drive_method), deferred :: evaluate
  end type

  abstract interface
    subroutine slar_profile_fn(x, y, f, stat)
      import
      real(slar_real), intent(in) :: x(:), y(:)
      real(slar_real), intent(out) :: f(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine slar_velocity_fn(t, x, y, a, b, stat)
      import
      real(slar_real), intent(in) :: t, x(:), y(:)
      real(slar_real), intent(out) :: a(:), b(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine slar_field_fn(t, charge_density, e, stat)
      import
      real(slar_real), intent(in) :: t, charge_density(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine slar_drive_fn(t, x, e, stat)
      import
      real(slar_real), intent(in) :: t, x(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine

    subroutine profile_method(self, x, y, f, stat)
      import
      class(slar_profile), intent(inout) :: self
      real(slar_real), intent(in) :: x(:), y(:)
      real(slar_real), intent(out) :: f(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine velocity_method(self, t, x, y, a, b, stat)
      import
      class(slar_velocity), intent(inout) :: self
      real(slar_real), intent(in) :: t, x(:), y(:)
      real(slar_real), intent(out) :: a(:), b(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine field_method(self, t, charge_density, e, stat)
      import
      class(slar_field), intent(inout) :: self
      real(slar_real), intent(in) :: t, charge_density(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine drive_method(self, t, x, e, stat)
      import
      class(slar_drive), intent(inout) :: self
      real(slar_real), intent(in) :: t, x(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine
  end interface

  ! What the library's user pointer refers to. Of each pair, at most one is associated.
  type :: callbacks
    procedure(slar_profile_fn), pointer, nopass :: profile => null()
    class(slar_profile), pointer :: profile_object => null()
    procedure(slar_velocity_fn), pointer, nopass :: velocity => null()
    class(slar_velocity), pointer :: velocity_object => null()
    procedure(slar_field_fn), pointer, nopass :: field => null()
    class(slar_field), pointer :: field_object => null()
    procedure(slar_drive_fn), pointer, nopass :: drive => null()
    class(slar_drive), pointer :: drive_object => null()
    ! The components of the vectors that the callbacks see.
    integer(c_int64_t) :: space_axes = 1, velocity_axes = 1
  end type
