program error_stop
  use slar
  implicit none
  type(slar_solver) :: solver
  call slar_vlasov_create(solver, slar_axis(0, 1, 16, SLAR_PERIODIC))
  call slar_set_interpolation(solver, 4)
  print *, 'went on'
end program
