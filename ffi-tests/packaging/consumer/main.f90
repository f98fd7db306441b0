program consumer
  use slar
  implicit none
  type(slar_solver) :: solver
  real(slar_real) :: f(16, 16) = 3, mass
  call slar_vlasov_create(solver, slar_axis(0, 2, 16, SLAR_PERIODIC))
  call slar_vlasov_add_species(solver, slar_axis(-1, 1, 16, SLAR_ZERO), 1.0_slar_real, 1.0_slar_real)
  call slar_init_dense(solver, f)
  call slar_step(solver, 0.1_slar_real)
  call slar_get_diagnostic(solver, SLAR_DIAG_MASS, mass)
  call slar_destroy(solver)
  if (.not. abs(mass - 12) < 1e-10_slar_real) error stop 'wrong mass'
  print '(a, f6.1)', 'mass', mass
end program
