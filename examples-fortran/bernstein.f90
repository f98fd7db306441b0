! Electron Bernstein waves, in 1D2V. Across a magnetic field a density ripple is not Landau damped: it rings at one
! frequency between each two harmonics of the cyclotron frequency. The plasma frequency and thermal speed are 1.
program bernstein
  use results
  use slar
  implicit none
  integer, parameter :: dp = slar_real, nx = 16, nv = 48, steps = 640
  real(dp), parameter :: pi = acos(-1.0_dp), k = 0.5_dp, cyclotron = 0.5_dp, ripple = 1e-3_dp, dt = 0.125_dp
  ! The roots of 1 = sum over n of 2 n^2 exp(-b) I_n(b)/(b (omega^2 - n^2 cyclotron^2)), with b = (k/cyclotron)^2.
  real(dp), parameter :: theory(3) = [0.68878_dp, 1.21047_dp, 1.58304_dp]
  type(slar_axis), parameter :: x = slar_axis(0, 2*pi/k, nx, SLAR_PERIODIC)
  type(slar_axis), parameter :: v = slar_axis(-6.5_dp, 6.5_dp, nv, SLAR_ZERO)
  type(slar_solver) :: solver
  real(dp) :: b(nx, 3), thermal_speed(nx, 2), t(steps), wave(steps)
  real(dp), allocatable :: history(:, :, :)
  integer :: step, n

  b = 0
  b(:, 3) = cyclotron
  thermal_speed = 1
  call slar_vlasov_create_nd(solver, [x])
  call slar_vlasov_add_species_nd(solver, [v, v], charge=-1.0_dp, mass=1.0_dp)
  call slar_vlasov_set_magnetic_field(solver, b)
  call slar_vlasov_init_maxwellian(solver, 1 + ripple*cos(k*slar_points(x)), thermal_speed=thermal_speed)

  allocate (history(nx, steps, 2))
  do step = 1, steps
    if (step > 1) call slar_step(solver, dt)
    call slar_get_time(solver, t(step))
    call slar_vlasov_get_moments(solver, density=history(:, step, 1))
    call slar_vlasov_get_field(solver, history(:, step, 2))
    wave(step) = sum(history(:, step, 1)*cos(k*slar_points(x)))
  end do
  call write_maps('bernstein_fields.csv', 'Bernstein waves', 'x,t,density,e_x', slar_points(x), t, history)
  call write_slice('bernstein_f.csv', 'f at vx = 0, at the end', solver, 2)
  call slar_destroy(solver)

  do n = 1, size(theory)
    call compare('Frequency', strongest_frequency(n*cyclotron, (n + 1)*cyclotron), theory(n), 0.005_dp)
  end do
contains
  ! Where the Fourier transform of the wave, under a Hann window, is largest.
  real(dp) function strongest_frequency(from, to)
    real(dp), intent(in) :: from, to
    integer, parameter :: trials = 2500
    real(dp) :: windowed(steps), omega(trials), strength(trials)
    integer :: i
    windowed = wave*sin(pi*t/(steps*dt))**2
    do i = 1, trials
      omega(i) = from + (to - from)*i/trials
      strength(i) = hypot(sum(windowed*cos(omega(i)*t)), sum(windowed*sin(omega(i)*t)))
    end do
    strongest_frequency = omega(maxloc(strength, 1))
  end function
end program
