! Callbacks as procedures and as objects: their data, their failures, and calls back into the library.
module hosts
  use checks
  implicit none
  type(slar_solver) :: solver
  integer :: plain_calls = 0

  type, extends(slar_velocity) :: wind
    real(dp) :: speed
  contains
    procedure :: evaluate => blow
  end type
  type, extends(slar_profile) :: wave
    real(dp) :: height
  contains
    procedure :: evaluate => shape_wave
  end type
  type, extends(slar_drive) :: ramp
    real(dp) :: slope
  contains
    procedure :: evaluate => push
  end type
  type, extends(slar_field) :: recorder
    integer :: calls = 0, status = 0, inner(3) = 0
    real(dp) :: times(3) = -1, mean = 0
    logical :: meddle = .false.
  contains
    procedure :: evaluate => record
  end type
contains
  subroutine blow(self, t, x, y, a, b, stat)
    class(wind), intent(inout) :: self
    real(dp), intent(in) :: t, x(:), y(:)
    real(dp), intent(out) :: a(:), b(:)
    integer, intent(out) :: stat
    call unit_wind(t, x, y, a, b, stat)
    a = self%speed*a
  end subroutine

  subroutine unit_wind(t, x, y, a, b, stat)
    real(dp), intent(in) :: t, x(:), y(:)
    real(dp), intent(out) :: a(:), b(:)
    integer, intent(out) :: stat
    a = 1
    b = 0
    stat = merge(0, 1, t >= 0 .and. all(size(x) == [size(y), size(a), size(b)]))
  end subroutine

  subroutine shape_wave(self, x, y, f, stat)
    class(wave), intent(inout) :: self
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    call profile(x, y, f, stat)
    f = self%height*f
  end subroutine

  subroutine profile(x, y, f, stat)
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    f = landau(x, y)
    stat = 0
  end subroutine

  subroutine push(self, t, x, e, stat)
    class(ramp), intent(inout) :: self
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    e = self%slope*t
    stat = merge(0, 1, all(abs(x - slar_points(x_axis)) < 1e-14_dp))
  end subroutine

  ! Fits as a field solver and as a drive.
  subroutine no_field(t, given, e, stat)
    real(dp), intent(in) :: t, given(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    plain_calls = plain_calls + 1
    e = 0
    stat = merge(0, 1, t >= 0 .and. size(given) == nx)
  end subroutine

  subroutine record(self, t, charge_density, e, stat)
    class(recorder), intent(inout) :: self
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    self%calls = self%calls + 1
    self%times = eoshift(self%times, 1, t)
    self%mean = sum(charge_density)/size(charge_density)
    e = 0
    stat = self%status
    if (.not. self%meddle) return
    call slar_step(solver, 0.1_dp, self%inner(1))
    call slar_vlasov_set_field_solver(solver, no_field, self%inner(2))
    call slar_destroy(solver, self%inner(3))
  end subroutine
end module

program callbacks
  use hosts
  implicit none
  call advection()
  call field_solver()
  call drive()
contains
  ! A shift by whole cells is exact, and each handle keeps its own callback.
  subroutine advection()
    type(slar_solver) :: handles(3)
    type(wind), target :: winds(2:3)
    type(wave) :: start
    real(dp) :: dt
    integer :: i
    call slar_advection_create(handles(1), x_axis, v_axis, unit_wind)
    call slar_init_profile(handles(1), profile)
    do i = 2, 3
      winds(i)%speed = i
      start%height = i
      call slar_advection_create(handles(i), x_axis, v_axis, winds(i))
      call slar_init_profile(handles(i), start)
    end do
    call slar_cfl_step(handles(1), 1.0_dp, dt)
    call check(abs(dt - 4*pi/nx) < 1e-14_dp, 'CFL step')
    do i = 1, 3
      call slar_step(handles(i), dt)
      call check(all(abs(state(handles(i)) - i*cshift(landau_grid(), -i)) < 1e-12_dp), 'shift by whole cells')
      call slar_destroy(handles(i))
    end do
  end subroutine

  subroutine field_solver()
    type(recorder), target :: field
    class(slar_field), pointer :: object
    procedure(slar_field_fn), pointer :: plain
    integer :: stat
    call slar_vlasov_set_field_solver(solver, field, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'solver')
    call start_landau(solver)
    call slar_vlasov_set_field_solver(solver, no_field)
    call slar_vlasov_get_field_solver(solver, plain, object)
    call check(associated(plain, no_field) .and. .not. associated(object), 'the procedure is read back')

    call slar_vlasov_set_field_solver(solver, field)
    field%meddle = .true.
    call slar_step(solver, 0.3_dp)
    call check(field%calls == 3 .and. all(abs(field%times - [0, 1, 2]/10.0_dp) < 1e-15_dp), 'times of the calls')
    call check(abs(field%mean - 1) < 1e-6_dp, 'the density has its mean')
    call check(all(field%inner == SLAR_ERROR_BUSY) .and. plain_calls == 0, 'a call back in is refused')
    call slar_vlasov_get_field_solver(solver, plain, object)
    call check(associated(object, field) .and. .not. associated(plain), 'the object is read back')

    ! With 64-bit integers the low half of the second status is zero.
    field%meddle = .false.
    field%status = 42
    call slar_step(solver, 0.1_dp, stat)
    call check_refused(stat, SLAR_ERROR_CALLBACK, '42')
    field%status = ibset(0, bit_size(stat) - 2)
    call slar_step(solver, 0.1_dp, stat)
    call check(stat == SLAR_ERROR_CALLBACK, 'a large status stops the call')

    call slar_vlasov_clear_field_solver(solver)
    call slar_vlasov_get_field_solver(solver, plain, object)
    call check(.not. (associated(plain) .or. associated(object)), 'nothing is attached')
    call slar_step(solver, 0.1_dp)
    call slar_destroy(solver)
  end subroutine

  ! A uniform field slope*t gives each particle the momentum slope*t**2/2.
  subroutine drive()
    type(ramp), target :: field
    class(slar_drive), pointer :: object
    procedure(slar_drive_fn), pointer :: plain
    real(dp) :: momentum
    call start_landau(solver)
    call slar_vlasov_set_field_solver(solver, no_field)
    field%slope = 0.4_dp
    call slar_vlasov_set_drive(solver, field)
    call slar_vlasov_get_drive(solver, object=object)
    call check(associated(object, field), 'the drive is read back')
    call slar_advance(solver, 1.0_dp, 0.25_dp)
    call slar_vlasov_set_drive(solver, no_field)
    call slar_vlasov_get_drive(solver, plain)
    call check(associated(plain, no_field), 'the plain drive is read back')
    call slar_step(solver, 0.25_dp)
    call slar_vlasov_set_drive(solver, field)
    call slar_vlasov_clear_drive(solver)
    call slar_step(solver, 0.25_dp)
    call slar_get_diagnostic(solver, SLAR_DIAG_MOMENTUM, momentum)
    call check(abs(momentum/(4*pi) - 0.2_dp) < 1e-4_dp, 'momentum from the drive')
    call slar_destroy(solver)
  end subroutine
end program
