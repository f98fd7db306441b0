! The Weibel instability, in 1D2V: electrons that are hotter along y than along x grow a magnetic field B_z(x).
! This is an ordinary leapfrog Vlasov-Maxwell code. It owns its fields and its time loop, and only its two advection
! routines are slar's: the drift and the kick. The plasma frequency and the speed of light are 1.
program weibel
  use results
  use slar
  implicit none
  integer, parameter :: dp = slar_real, nx = 64, steps = 900
  real(dp), parameter :: pi = acos(-1.0_dp), k = 1, dx = 2*pi/k/nx, dt = 0.1_dp
  real(dp), parameter :: thermal_x = 0.1_dp, thermal_y = 0.3_dp, charge = -1, seed = 1e-6_dp
  ! The root omega = i rate of omega^2 - k^2 - 1 + (thermal_y/thermal_x)^2 (1 + zeta Z(zeta)) = 0,
  ! where Z is the plasma dispersion function and zeta = omega/(sqrt(2) k thermal_x).
  real(dp), parameter :: rate = 0.150869_dp
  ! Between these steps the wave is far above the light waves that the seed starts, and far below saturation.
  integer, parameter :: fit_from = 400, fit_to = 550
  type(slar_axis), parameter :: x = slar_axis(0, 2*pi/k, nx, SLAR_PERIODIC)
  ! The instability heats the electrons along x, so that axis is wider than they need at first.
  type(slar_axis), parameter :: vx = slar_axis(-1.2_dp, 1.2_dp, 64, SLAR_ZERO)
  type(slar_axis), parameter :: vy = slar_axis(-1.8_dp, 1.8_dp, 48, SLAR_ZERO)
  type(slar_solver) :: solver
  real(dp) :: e(nx, 3), b(nx, 3), density(nx), thermal_speed(nx, 2)
  real(dp) :: magnetic(0:steps), electric(0:steps), total(0:steps), kinetic
  integer :: step

  density = 1
  thermal_speed(:, 1) = thermal_x
  thermal_speed(:, 2) = thermal_y
  e = 0
  b = 0
  b(:, 3) = seed*cos(k*slar_points(x))
  call slar_vlasov_create_nd(solver, [x])
  call slar_vlasov_add_species_nd(solver, [vx, vy], charge, mass=1.0_dp)
  call slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO) ! the rank rises as the field saturates
  call slar_vlasov_init_maxwellian(solver, density, thermal_speed=thermal_speed)

  print '(a)', '    t  magnetic energy  total energy'
  do step = 0, steps
    if (step > 0) then
      call drift_and_ampere(dt/2)
      call kick_and_faraday(dt)
      call drift_and_ampere(dt/2)
    end if
    call slar_get_diagnostic(solver, SLAR_DIAG_KINETIC_ENERGY, kinetic)
    magnetic(step) = sum(b**2)*dx/2
    electric(step) = sum(e**2)*dx/2
    total(step) = magnetic(step) + electric(step) + kinetic
    if (mod(step, 100) == 0) print '(i5, es17.3, f14.6)', nint(step*dt), magnetic(step), total(step)
  end do

  call slar_vlasov_get_moments(solver, density=density)
  call write_curves('weibel_energy.csv', 'The Weibel instability', 't,magnetic_energy,electric_energy', &
                    [(step*dt, step=0, steps)], reshape([magnetic, electric], [steps + 1, 2]))
  call write_curves('weibel_fields.csv', 'At t = 90', 'x,density,e_x,e_y,b_z', slar_points(x), &
                    reshape([density, e(:, 1:2), b(:, 3)], [nx, 4]))
  call write_slice('weibel_f.csv', 'f at vx = 0 and t = 90', solver, 2)
  call slar_destroy(solver)
  call compare('Growth rate', log(magnetic(fit_to)/magnetic(fit_from))/(2*(fit_to - fit_from)*dt), rate, 0.01_dp)
  call compare('Total energy', total(steps), total(0), 1e-3_dp)
contains
  ! Moves f by v h, and E by dE/dt = curl B - J, with the mean of the currents before and after.
  subroutine drift_and_ampere(h)
    real(dp), intent(in) :: h
    real(dp) :: before(nx, 2), after(nx, 2)
    call slar_vlasov_get_moments(solver, flux=before)
    call slar_vlasov_drift(solver, h)
    call slar_vlasov_get_moments(solver, flux=after)
    e(:, 1:2) = e(:, 1:2) - h*charge*(before + after)/2
    e(:, 2) = e(:, 2) - h*derivative(b(:, 3))
  end subroutine

  ! Moves B by dB/dt = -curl E, and accelerates f in E and in the B of the middle of the step.
  subroutine kick_and_faraday(h)
    real(dp), intent(in) :: h
    b(:, 3) = b(:, 3) - h/2*derivative(e(:, 2))
    call slar_vlasov_kick(solver, h, e, b)
    b(:, 3) = b(:, 3) - h/2*derivative(e(:, 2))
  end subroutine

  ! du/dx = (8 (u(i+1) - u(i-1)) - (u(i+2) - u(i-2)))/(12 dx), to fourth order.
  function derivative(u)
    real(dp), intent(in) :: u(nx)
    real(dp) :: derivative(nx)
    derivative = (8*(cshift(u, 1) - cshift(u, -1)) - (cshift(u, 2) - cshift(u, -2)))/(12*dx)
  end function
end program
