! Step 1 of the tutorial: slar's drift and kick replace the two advection routines.
program drift_and_kick
  use host
  use slar
  implicit none
  type(slar_solver) :: solver
  real(dp) :: f(nx, nv), density(nx), e(nx, 3)
  integer :: step

  call initial_state(f)
  call slar_vlasov_create(solver, slar_axis(0, length, nx, SLAR_PERIODIC))
  call slar_vlasov_add_species(solver, slar_axis(-v_max, v_max, nv, SLAR_ZERO), charge, mass)
  call slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO)
  call slar_init_dense(solver, f)

  e = 0
  do step = 1, steps
    call slar_vlasov_drift(solver, dt/2)
    call slar_vlasov_get_moments(solver, density=density)
    call poisson(charge*density, e(:, 1))
    call slar_vlasov_kick(solver, dt, e)
    call slar_vlasov_drift(solver, dt/2)
    if (mod(step, 5) == 0) then
      call slar_vlasov_get_moments(solver, density=density)
      call poisson(charge*density, e(:, 1))
      call report(step, e(:, 1))
    end if
  end do
  call slar_get_dense(solver, f)
  call slar_destroy(solver)
end program
