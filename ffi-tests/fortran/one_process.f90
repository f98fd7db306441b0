! Holds the history of mpi_beams, on standard input, against both beams in one solver with the built-in field.
program one_process
  use checks
  implicit none
  type(slar_axis), parameter :: x = slar_axis(0, 10*pi, 64, SLAR_PERIODIC), v = slar_axis(-10, 10, 256, SLAR_ZERO)
  type(slar_solver) :: solver
  real(dp) :: t, theirs(20), ours(20), tolerance, unused
  integer :: i, species

  call slar_vlasov_create(solver, x)
  do i = -1, 1, 2
    call slar_vlasov_add_species(solver, v, -1.0_dp, 1.0_dp, species)
    call slar_init_factors(solver, spread(1 + 0.001_dp*cos(0.2_dp*slar_points(x)), 2, 1), [0.5_dp/sqrt(2*pi)], &
                           spread(exp(-(slar_points(v) - 2.4_dp*i)**2/2), 2, 1), species)
  end do
  read (*, *)
  do i = 1, size(ours)
    read (*, *) t, theirs(i)
    call slar_advance(solver, t, 0.1_dp)
    call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, ours(i))
  end do
  ours = sqrt(2*ours)
  call slar_get_tolerances(solver, unused, tolerance, i)
  print '(a, es9.2)', 'largest difference, over the peak:', maxval(abs(ours - theirs))/maxval(ours)
  call check(ours(20) > 10*ours(1), 'the instability grows')
  call check(all(abs(ours - theirs) < tolerance*maxval(ours)), 'two ranks match one process')
  call slar_destroy(solver)
end program
