! An external wave heats a Maxwellian plasma. The energy gained is the work that the drive has done.
module travelling_wave
  use slar
  implicit none
  integer, parameter :: dp = slar_real
  real(dp), parameter :: pi = acos(-1.0_dp), k = 0.26_dp, omega = 0.37_dp, duration = 40
contains
  subroutine wave(t, x, e, stat)
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    e = 0.052_dp*sin(pi*min(t/duration, 1.0_dp))**4*sin(k*x - omega*t)
    stat = 0
  end subroutine
end module

program driven
  use travelling_wave
  implicit none
  integer, parameter :: nx = 64, nv = 256
  type(slar_axis), parameter :: v = slar_axis(-8, 8, nv, SLAR_ZERO)
  type(slar_solver) :: solver
  real(dp), allocatable :: f(:, :)
  real(dp) :: first, kinetic, field, work
  integer :: i

  call slar_vlasov_create(solver, slar_axis(0, 2*pi/k, nx, SLAR_PERIODIC))
  call slar_vlasov_add_species(solver, v, charge=-1.0_dp, mass=1.0_dp)
  ! The wave traps particles, which raises the rank: let the library change to a full grid when that is faster.
  call slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO)
  call slar_vlasov_set_drive(solver, wave)
  allocate (f(nx, nv))
  f(:, :) = spread(exp(-slar_points(v)**2/2)/sqrt(2*pi), 1, nx)
  call slar_init_dense(solver, f)
  call slar_get_diagnostic(solver, SLAR_DIAG_KINETIC_ENERGY, first)

  print '(a)', '    t  energy gained  work of the drive'
  do i = 1, 8
    call slar_advance(solver, i*duration/8, 0.1_dp)
    call slar_get_diagnostic(solver, SLAR_DIAG_KINETIC_ENERGY, kinetic)
    call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, field)
    call slar_get_diagnostic(solver, SLAR_DIAG_DRIVE_WORK, work)
    print '(f5.1, es15.4, es19.4)', i*duration/8, kinetic + field - first, work
  end do
  call slar_destroy(solver)
  if (.not. abs(kinetic + field - first - work) < 1e-3_dp*work) error stop 'the energy budget does not close'
end program
