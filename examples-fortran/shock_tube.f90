! Sod's shock tube for a neutral gas with BGK collisions, from free flight to the fluid limit.
! With one velocity axis, that limit is the Euler equations with gamma = 3.
program shock_tube
  use slar
  implicit none
  integer, parameter :: dp = slar_real, nx = 200, nv = 256
  real(dp), parameter :: t_end = 0.15_dp, dt = 0.001_dp
  type(slar_axis), parameter :: x = slar_axis(0, 1, nx, SLAR_WALL), v = slar_axis(-8, 8, nv, SLAR_ZERO)

  call run(0.0_dp)
  call run(100.0_dp)
  call run(1e4_dp)
contains
  subroutine fill_tube(solver, frequency)
    type(slar_solver), intent(out) :: solver
    real(dp), intent(in) :: frequency
    real(dp) :: density(nx), pressure(nx)
    call slar_vlasov_create(solver, x)
    call slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO)
    call slar_vlasov_add_species(solver, v, charge=0.0_dp, mass=1.0_dp)
    call slar_vlasov_set_wall(solver, 0, 0, SLAR_WALL_REFLECTING)
    call slar_vlasov_set_wall(solver, 0, 1, SLAR_WALL_REFLECTING)
    call slar_vlasov_set_collisions(solver, SLAR_COLLIDE_BGK, frequency)

    density = merge(1.0_dp, 0.125_dp, slar_points(x) < 0.5_dp)
    pressure = merge(1.0_dp, 0.1_dp, slar_points(x) < 0.5_dp)
    call slar_vlasov_init_maxwellian(solver, density, thermal_speed=sqrt(pressure/density))
  end subroutine

  subroutine run(frequency)
    real(dp), intent(in) :: frequency
    type(slar_solver) :: solver
    real(dp), dimension(nx) :: place, density, flux, energy, velocity, temperature
    integer :: i
    call fill_tube(solver, frequency)
    call slar_advance(solver, t_end, dt)

    call slar_vlasov_get_moments(solver, density, flux, energy)
    place = slar_points(x)
    velocity = flux/density
    temperature = 2*energy/density - velocity**2
    print '(a)', '# frequency       x   density  velocity  temperature'
    do i = 1, nx
      print '(i11, f8.4, 2f10.5, f13.5)', nint(frequency), place(i), density(i), velocity(i), temperature(i)
    end do
    print '(a, i0, a, f5.3)', '# at the frequency ', nint(frequency), ' the density in the middle is ', &
      (density(nx/2) + density(nx/2 + 1))/2
    call slar_destroy(solver)
  end subroutine
end program
