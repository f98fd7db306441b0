! Electrons and ions, each on its own v grid, with total momentum and energy conserved to round-off.
program ion_acoustic
  use slar
  implicit none
  integer, parameter :: dp = slar_real, nx = 64, nv = 256
  real(dp), parameter :: pi = acos(-1.0_dp), k = 0.5_dp
  type(slar_axis), parameter :: x = slar_axis(0, 2*pi/k, nx, SLAR_PERIODIC)
  type(slar_solver) :: solver
  integer :: electrons, ions, i
  real(dp) :: field, first_energy, energy

  call slar_vlasov_create(solver, x)
  call slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL)
  call add_species(charge=-1.0_dp, mass=1.0_dp, thermal=1.0_dp, species=electrons)
  call add_species(charge=1.0_dp, mass=25.0_dp, thermal=0.05_dp, species=ions)

  first_energy = total_energy()
  print '(a)', '    t  field energy   momentum  energy drift'
  do i = 1, 10
    call slar_advance(solver, 3.0_dp*i, 0.1_dp)
    call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, field)
    energy = total_energy()
    print '(f5.1, es14.3, es11.1, es14.1)', 3.0_dp*i, field, total(SLAR_DIAG_MOMENTUM), energy/first_energy - 1
  end do
  call slar_destroy(solver)
  if (.not. abs(energy/first_energy - 1) < 1e-12_dp) error stop 'energy was not conserved'
contains
  ! A rippled Maxwellian has rank 1, so it is given as its two factors.
  subroutine add_species(charge, mass, thermal, species)
    real(dp), intent(in) :: charge, mass, thermal
    integer, intent(out) :: species
    type(slar_axis) :: v
    real(dp) :: ripple(nx, 1), maxwellian(nv, 1)
    v = slar_axis(-10*thermal, 10*thermal, nv, SLAR_ZERO)
    ripple(:, 1) = 1 + 0.01_dp*cos(k*slar_points(x))
    maxwellian(:, 1) = exp(-(slar_points(v)/thermal)**2/2)
    call slar_vlasov_add_species(solver, v, charge, mass, species)
    call slar_init_factors(solver, ripple, [1/(sqrt(2*pi)*thermal)], maxwellian, species=species)
  end subroutine

  real(dp) function total(which)
    integer, intent(in) :: which
    real(dp) :: parts(2)
    call slar_get_diagnostic(solver, which, parts(1), species=electrons)
    call slar_get_diagnostic(solver, which, parts(2), species=ions)
    total = sum(parts)
  end function

  real(dp) function total_energy()
    real(dp) :: electric
    call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, electric)
    total_energy = electric + total(SLAR_DIAG_KINETIC_ENERGY)
  end function
end program
