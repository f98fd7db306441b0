! The Fortran 2008 interface of slar. Compile this file with your own compiler and flags; see docs/fortran.md.
!@ notice
!
! Each routine is the C function of the same name in slar.h. Species count from 0 and grid indices from 1.
! Everything is recursive, since threads and callbacks enter the module while another call is under way.
module slar
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  !@ public
  public :: slar_vlasov_clear_field_solver, slar_vlasov_clear_drive, slar_points
  public :: slar_profile_fn, slar_velocity_fn, slar_field_fn, slar_drive_fn

  integer, parameter, public :: slar_real = c_double

  !@ constants

  integer, parameter :: REAL_BYTES = 8
  ! The longest message of this module, and of the library.
  integer, parameter :: MESSAGE_LENGTH = 256, LIBRARY_MESSAGE_LENGTH = 1024

  ! n points at lo + (i - 1/2)(hi - lo)/n, for i = 1 to n.
  type, public :: slar_axis
    real(slar_real) :: lo, hi
    integer :: n, boundary
  end type

  !@ callback_types.f90

  ! A handle: a copy names the same solver.
  type, public :: slar_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callbacks), pointer :: hooks => null()
  end type

  !@ array_types.f90

  interface slar_advection_create
    module procedure advection_create_procedure, advection_create_object
  end interface
  interface slar_init_profile
    module procedure init_profile_procedure, init_profile_object
  end interface
  interface slar_vlasov_set_field_solver
    module procedure set_field_solver_procedure, set_field_solver_object
  end interface
  interface slar_vlasov_set_drive
    module procedure set_drive_procedure, set_drive_object
  end interface
  interface slar_set_seed
    module procedure set_seed_32, set_seed_64
  end interface
  interface slar_set_memory_limit
    module procedure set_memory_limit_32, set_memory_limit_64
  end interface
  !@ generics

  ! ---- The C interface ----

  type, bind(C) :: axis_struct
    real(c_double) :: lo = 0, hi = 0
    integer(c_int32_t) :: n = 0, boundary = 0
  end type

  interface
    !@ c_interfaces
    pure integer(c_size_t) function c_strlen(text) bind(C, name='strlen')
      import
      type(c_ptr), value :: text
    end function
    integer(c_size_t) function c_write(file, text, length) bind(C, name='write')
      import
      integer(c_int), value :: file
      character(kind=c_char), intent(in) :: text(*)
      integer(c_size_t), value :: length
    end function
    subroutine c_record_error(message) bind(C, name='slar_fortran_record_error')
      import
      character(kind=c_char), intent(in) :: message(*)
    end subroutine
    subroutine c_name_call(name) bind(C, name='slar_fortran_name_call')
      import
      character(kind=c_char), intent(in) :: name(*)
    end subroutine
  end interface

contains

  !@ handles.f90

  !@ callbacks.f90

  !@ special.f90

  !@ checkpoints.f90

  ! ---- Calls that pass on numbers and arrays. The digits in a name are the ranks of its arrays ----

  !@ routines

  !@ arrays.f90

  !@ views

  !@ errors.f90

end module slar
