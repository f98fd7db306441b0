! Step 3 of the tutorial: the same wave with a second axis of space and of velocity.
program more_axes
  use host
  use slar
  implicit none
  integer, parameter :: ny = 8, nvy = 32
  type(slar_axis), parameter :: x = slar_axis(0, length, nx, SLAR_PERIODIC)
  type(slar_axis), parameter :: y = slar_axis(0, length, ny, SLAR_PERIODIC)
  type(slar_axis), parameter :: vx = slar_axis(-v_max, v_max, nv, SLAR_ZERO)
  type(slar_axis), parameter :: vy = slar_axis(-v_max, v_max, nvy, SLAR_ZERO)
  type(slar_solver) :: solver
  real(dp) :: density(nx, ny), thermal_speed(nx, ny, 2), e(nx, ny, 2)
  integer :: step, j

  do j = 1, ny
    density(:, j) = 1 + 0.01_dp*cos(slar_points(x)/2)
  end do
  thermal_speed = 1
  call slar_vlasov_create_nd(solver, [x, y])
  call slar_vlasov_add_species_nd(solver, [vx, vy], charge, mass)
  call slar_vlasov_init_maxwellian(solver, density, thermal_speed=thermal_speed)

  do step = 1, steps
    call slar_step(solver, dt)
    if (mod(step, 5) == 0) then
      call slar_vlasov_get_field(solver, e)
      call report(step, e(:, 1, 1))
    end if
  end do
  call slar_destroy(solver)
end program
