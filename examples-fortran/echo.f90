! A plasma echo. A ripple of wavenumber k1 phase-mixes into fine filaments in v, and its field dies. A kick
! of wavenumber k2 at time tau unmixes it, and the field returns at t = tau k2/(k2 - k1). The filaments need
! many points in v, but the rank stays low.
module echo_pulses
  use slar
  implicit none
  integer, parameter :: dp = slar_real
  real(dp), parameter :: pi = acos(-1.0_dp), k1 = 2, k2 = 4, tau = 20
contains
  subroutine ripple(x, v, f, stat)
    real(dp), intent(in) :: x(:), v(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    f = (1 + 0.01_dp*cos(k1*x))*exp(-v**2/2)/sqrt(2*pi)
    stat = 0
  end subroutine

  subroutine kick(t, x, e, stat)
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    real(dp), parameter :: duration = 1
    e = 0
    if (abs(t - tau) < duration/2) e = 0.02_dp*cos(pi*(t - tau)/duration)**2*cos(k2*x)
    stat = 0
  end subroutine
end module

program echo
  use echo_pulses
  implicit none
  ! The grid's own recurrence comes at 2 pi/(k2 dv) = 402, long after the echo.
  integer, parameter :: nx = 64, nv = 4096, steps = 450
  real(dp), parameter :: dt = 0.1_dp, theory = tau*k2/(k2 - k1)
  type(slar_solver) :: solver
  real(dp) :: energy(steps), seen
  integer :: i, rank, quiet

  call slar_vlasov_create(solver, slar_axis(0, 2*pi/k1, nx, SLAR_PERIODIC))
  call slar_vlasov_add_species(solver, slar_axis(-8, 8, nv, SLAR_ZERO), charge=-1.0_dp, mass=1.0_dp)
  call slar_vlasov_set_drive(solver, kick)
  call slar_init_profile(solver, ripple)

  print '(a)', '    t  field energy  rank'
  do i = 1, steps
    call slar_step(solver, dt)
    call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, energy(i))
    call slar_get_rank(solver, rank)
    if (mod(i, 25) == 0) print '(f5.1, es14.2, i6)', i*dt, energy(i), rank
  end do
  call slar_destroy(solver)

  quiet = nint((tau + 5)/dt)
  seen = (quiet + maxloc(energy(quiet + 1:), 1))*dt
  print '(a, f5.1, a, f5.1)', 'echo at t =', seen, '; theory gives', theory
  if (abs(seen - theory) > 0.01_dp*theory) error stop 'the echo came at the wrong time'
end program
