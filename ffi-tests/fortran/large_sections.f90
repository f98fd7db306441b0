! Sections larger than the stack pass through the module, which stack.sh builds with -Ofast.
program large_sections
  use checks
  implicit none
  integer, parameter :: n = 65536, m = 16
  real(dp), parameter :: ghost = -7
  type(slar_axis), parameter :: x = slar_axis(0, 2*pi, n, SLAR_PERIODIC), v = slar_axis(-1, 1, m, SLAR_ZERO)
  type(slar_solver) :: solver
  real(dp), allocatable :: u(:, :), w(:, :), f(:, :), rows(:, :)
  integer(int8), allocatable :: buffer(:, :)
  integer(int64) :: bytes
  real(dp) :: sigma(2)

  allocate (u(0:n + 1, 2), w(m, 2), f(n, m), rows(4, n), source=ghost)
  call slar_vlasov_create(solver, x)
  call slar_vlasov_add_species(solver, v, 1.0_dp, 1.0_dp)
  rows(1, :) = slar_points(x)
  u(1:n, 1) = 1
  u(1:n, 2) = cos(rows(1, :))
  w = 0.5_dp
  sigma = [1.0_dp, 0.25_dp]

  ! f = (1 + cos(x)/4)/2 on |v| < 1, whose field is sin(x)/4.
  call slar_init_factors(solver, u(1:n, :), sigma, w)
  call slar_get_factors(solver, u(1:n, :), sigma, w)
  call check(maxval(abs(u(1:n, 1)*sigma(1)*w(1, 1) - (1 + cos(rows(1, :))/4)/2)) < 1e-10_dp, 'factors')
  call check(all(same(u(::n + 1, :), ghost)), 'ghosts')
  call slar_get_dense(solver, f(n:1:-1, :))
  call slar_init_dense(solver, f(n:1:-1, :))
  call slar_checkpoint_size(solver, bytes)
  allocate (buffer(2, bytes), source=0_int8)
  call slar_save_buffer(solver, buffer(1, :))
  call slar_restore_buffer(solver, buffer(1, :))
  call check(all(buffer(2, :) == 0), 'the gaps of the buffer')
  call slar_vlasov_get_moments(solver, density=rows(2, :))
  call slar_vlasov_get_field(solver, rows(3, :))
  call check(maxval(abs(rows(2, :) - 1 - cos(rows(1, :))/4)) < 1e-10_dp, 'density')
  call check(maxval(abs(rows(3, :) - sin(rows(1, :))/4)) < 1e-10_dp, 'field')
  rows(3, :) = 0
  call slar_evaluate(solver, rows(1, :), rows(3, :), rows(4, :))
  call check(maxval(abs(2*rows(4, :) - rows(2, :))) < 1e-10_dp, 'point values')
  call slar_destroy(solver)
end program
