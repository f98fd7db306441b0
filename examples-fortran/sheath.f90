! A plasma between two grounded walls that absorb. The fast electrons leave first, the plasma charges up,
! and a sheath forms at each wall that holds the other electrons back and speeds the ions up.
! Lengths are in Debye lengths, times in 1 / omega_pe, and potentials in Te / e.
program sheath
  use slar
  implicit none
  integer, parameter :: dp = slar_real, nx = 256, particles = 1, energy = SLAR_BUDGET_SIZE
  real(dp), parameter :: length = 48, ion_mass = 100, t_end = 60
  type(slar_axis), parameter :: x = slar_axis(0, length, nx, SLAR_WALL)
  type(slar_solver) :: solver
  integer :: electrons, ions, i
  real(dp) :: place(nx), potential(nx), electron_density(nx), ion_density(nx), ion_flux(nx)
  real(dp) :: outward(SLAR_BUDGET_SIZE), inward(SLAR_BUDGET_SIZE)

  call slar_vlasov_create(solver, x)
  call slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO)
  call add_species(charge=-1.0_dp, mass=1.0_dp, thermal=1.0_dp, v_max=6.0_dp, nv=256, species=electrons)
  call add_species(charge=1.0_dp, mass=ion_mass, thermal=0.1_dp, v_max=0.8_dp, nv=128, species=ions)
  call slar_advance(solver, t_end, 0.25_dp)

  call slar_vlasov_get_potential(solver, potential)
  call slar_vlasov_get_moments(solver, density=electron_density, species=electrons)
  call slar_vlasov_get_moments(solver, density=ion_density, flux=ion_flux, species=ions)
  place = slar_points(x)
  print '(a)', '#      x  potential  electrons       ions  ion velocity'
  do i = 1, nx
    print '(f8.4, 3f11.5, f14.5)', place(i), potential(i), electron_density(i), ion_density(i), &
      ion_flux(i)/ion_density(i)
  end do

  call slar_vlasov_get_wall_budget(solver, 0, 0, outward, inward, species=ions)
  print '(a, f5.3)', '# the centre is at the potential ', potential(nx/2)
  print '(a, f5.3, a, f4.2)', '# the left wall took ', outward(particles), ' ions, with a mean energy of ', &
    outward(energy)/outward(particles)
  call slar_destroy(solver)
contains
  ! A uniform Maxwellian of density 1. Its walls absorb, since nothing else is set.
  subroutine add_species(charge, mass, thermal, v_max, nv, species)
    real(dp), intent(in) :: charge, mass, thermal, v_max
    integer, intent(in) :: nv
    integer, intent(out) :: species
    real(dp) :: density(nx), thermal_speed(nx)
    density = 1
    thermal_speed = thermal
    call slar_vlasov_add_species(solver, slar_axis(-v_max, v_max, nv, SLAR_ZERO), charge, mass, species)
    call slar_vlasov_init_maxwellian(solver, density, thermal_speed=thermal_speed, species=species)
  end subroutine
end program
