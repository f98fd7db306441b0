! Weak Landau damping with three axes of space and three of velocity. The density starts as
! 1 + 0.01 (cos x/2 + cos y/2 + cos z/2), and each of the three waves damps at Landau's rate.
! Usage: landau_6d [NX NV], the points on each axis of space and of velocity; 32 and 32 by default.
program landau_6d
  use, intrinsic :: iso_fortran_env, only: error_unit
  use results
  use slar
  implicit none
  integer, parameter :: dp = slar_real, steps = 40
  real(dp), parameter :: pi = acos(-1.0_dp), k = 0.5_dp, ripple = 0.01_dp, v_max = 6, dt = 0.25_dp
  ! The least damped root of the Langmuir waves' dispersion relation at this k.
  real(dp), parameter :: landau_rate = -0.15336_dp, landau_frequency = 1.41566_dp
  type(slar_axis) :: x, v
  type(slar_solver) :: solver
  real(dp), allocatable :: wave(:), density(:, :, :), thermal_speed(:, :, :, :), e(:, :, :, :)
  real(dp) :: energy(0:steps, 1), rank, bytes
  integer :: nx, nv, step, j, l

  nx = points_asked(1)
  nv = points_asked(2)
  x = slar_axis(0, 2*pi/k, nx, SLAR_PERIODIC)
  v = slar_axis(-v_max, v_max, nv, SLAR_ZERO)
  call slar_vlasov_create_nd(solver, [x, x, x])
  call slar_vlasov_add_species_nd(solver, [v, v, v], charge=-1.0_dp, mass=1.0_dp)
  call slar_set_tolerances(solver, 1e-4_dp, 1e-3_dp, SLAR_TOL_RELATIVE)

  allocate (wave(nx), density(nx, nx, nx), thermal_speed(nx, nx, nx, 3), e(nx, nx, nx, 3))
  wave(:) = ripple*cos(k*slar_points(x))
  do l = 1, nx
    do j = 1, nx
      density(:, j, l) = 1 + wave + wave(j) + wave(l)
    end do
  end do
  thermal_speed = 1
  call slar_vlasov_init_maxwellian(solver, density, thermal_speed=thermal_speed)

  do step = 0, steps
    if (step > 0) call slar_step(solver, dt)
    call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, energy(step, 1))
    call slar_get_diagnostic(solver, SLAR_DIAG_SVD_RANK, rank)
    ! The carriage return makes each line overwrite the last.
    write (error_unit, '(a, i3, a, f5.2, a, es9.3, a, i4)', advance='no') achar(13), 100*step/steps, '%  t = ', &
      step*dt, '  |E| = ', sqrt(2*energy(step, 1)), '  rank', nint(rank)
    flush (error_unit)
  end do
  write (error_unit, *)

  call slar_vlasov_get_moments(solver, density=density)
  call slar_vlasov_get_field(solver, e)
  call write_curves('landau_6d_energy.csv', 'Landau damping in 3D3V', 't,field_energy', [(step*dt, step=0, steps)], energy)
  call write_maps('landau_6d_fields.csv', 'The first plane of z, at t = 10', 'x,y,density,e_x,e_y', slar_points(x), &
                  slar_points(x), reshape([density(:, :, 1), e(:, :, 1, 1:2)], [nx, nx, 3]))
  call write_slice('landau_6d_f.csv', 'f at y = z = vy = vz = 0 and t = 10', solver, 1)
  call slar_get_diagnostic(solver, SLAR_DIAG_MEMORY, bytes)
  print '(a, i0, a, i0, a)', 'The solver holds ', nint(bytes/1e6_dp), ' MB; one array on this grid would take ', &
    nint(8*(real(nx, dp)*nv)**3/1e6_dp), ' MB'
  call slar_destroy(solver)
  call compare_peaks(log(energy(:, 1))/2)
contains
  integer function points_asked(position) result(points)
    integer, intent(in) :: position
    integer, parameter :: most_points = 256
    character(40) :: word
    integer :: status
    points = 32
    if (command_argument_count() == 0) return
    call get_command_argument(position, word)
    read (word, '(i40)', iostat=status) points
    if (command_argument_count() /= 2 .or. status /= 0 .or. points < SLAR_MIN_POINTS .or. points > most_points) then
      write (error_unit, '(a)') 'Usage: landau_6d [NX NV], with 5 to 256 points on each axis of space and of velocity'
      stop 2
    end if
  end function

  ! The norm of the field peaks twice a period. Each peak is the top of a parabola through three samples.
  subroutine compare_peaks(log_norm)
    real(dp), intent(in) :: log_norm(0:)
    ! By then the faster damped roots have died away.
    real(dp), parameter :: settled = 3
    real(dp) :: time(steps), height(steps), slope, bend
    integer :: i, n
    n = 0
    do i = nint(settled/dt), steps - 1
      if (log_norm(i) <= max(log_norm(i - 1), log_norm(i + 1))) cycle
      slope = (log_norm(i + 1) - log_norm(i - 1))/2
      bend = log_norm(i + 1) - 2*log_norm(i) + log_norm(i - 1)
      n = n + 1
      time(n) = (i - slope/bend)*dt
      height(n) = log_norm(i) - slope**2/(2*bend)
    end do
    if (n < 2) error stop 'too few peaks to fit a damping rate'
    call compare('Damping rate', (height(n) - height(1))/(time(n) - time(1)), landau_rate, 0.02_dp)
    call compare('Frequency', pi*(n - 1)/(time(n) - time(1)), landau_frequency, 0.01_dp)
  end subroutine
end program
