! Sections go in and out of the module with their neighbours untouched, and wrong extents are refused.
program arrays
  use checks
  implicit none
  real(dp), parameter :: ghost = -7
  type(slar_solver) :: solver
  real(dp) :: exact(nx, nv), x(nx)
  integer :: stat

  exact = landau_grid()
  x = slar_points(x_axis)
  call check(abs(x(1) - 2*pi/nx) < 1e-15_dp .and. abs(x(nx) + x(1) - 4*pi) < 1e-14_dp, 'cell centres')
  call start_landau(solver)
  call dense_sections()
  call factors()
  call vectors()
  call pivots()
  call second_species()
  call slar_destroy(solver)
contains
  subroutine dense_sections()
    type :: cell
      real(dp) :: f = ghost, other = ghost
    end type
    real(dp) :: padded(-1:nx + 2, -2:nv + 3), even(2*nx, nv), odd(2*nx - 1, nv), cube(3, nx, nv)
    type(cell), target :: cells(nx, nv)
    real(dp), pointer :: component(:, :)
    padded = ghost
    call round_trip(padded(1:nx, 1:nv), 'ghost cells')
    call round_trip(padded(nx:1:-1, 1:nv), 'x reversed')
    call round_trip(padded(1:nx, nv:1:-1), 'v reversed')
    call check(count(same(padded, ghost)) == size(padded) - nx*nv, 'ghosts untouched')
    even = ghost
    odd = ghost
    cube = ghost
    call round_trip(even(::2, :), 'every other row')
    call round_trip(odd(::2, :), 'every other row of an odd number')
    call round_trip(cube(2, :, :), 'a plane')
    call check(all(same(even(2::2, :), ghost)) .and. all(same(odd(2::2, :), ghost)), 'other rows untouched')
    call check(all(same(cube(::2, :, :), ghost)), 'other planes untouched')
    component => cells%f
    call round_trip(component, 'a component')
    call check(all(same(cells%other, ghost)), 'other component untouched')
    call slar_init_dense(solver, transpose(reshape(transpose(exact), [nv, nx])))
    call check(all(abs(state(solver) - exact) < 1e-14_dp), 'a transposed expression')

    padded = ghost
    call slar_get_dense(solver, padded, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(f, 1) = 19')
    call slar_init_dense(solver, padded(1:nx, :), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(f, 2) = 54')
    call slar_get_dense(solver, padded(1:0, 1:0), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(f, 1) = 0')
    call check(all(same(padded, ghost)), 'a refused call writes nothing')
  end subroutine

  ! Each direction is held against a contiguous array, so that two errors cannot cancel.
  subroutine round_trip(section, what)
    real(dp), intent(inout) :: section(:, :)
    character(*), intent(in) :: what
    call slar_init_dense(solver, 2*exact)
    call slar_get_dense(solver, section)
    call check(all(abs(section - 2*exact) < 1e-14_dp), 'out: '//what)
    section = exact
    call slar_init_dense(solver, section)
    call check(all(abs(state(solver) - exact) < 1e-14_dp), 'in: '//what)
  end subroutine

  subroutine factors()
    real(dp) :: u(0:nx + 1, 3), sigma(6), v(0:nv + 1, 3)
    integer :: rank
    u = ghost
    sigma = ghost
    v = ghost
    call slar_get_rank(solver, rank)
    call check(rank == 2, 'rank')
    call slar_get_factors(solver, u(1:nx, :1), sigma(:1), v(1:nv, :1), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'capacity')
    call slar_get_factors(solver, u, sigma(:3), v(1:nv, :), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(u, 1) = 17')
    call slar_init_factors(solver, u(1:nx, :), sigma(:3), v(1:nv, :2), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(v, 2) = 2')
    call check(all(same(u, ghost)) .and. all(same(v, ghost)), 'refused factors are not written')

    call slar_get_factors(solver, u(1:nx, :), sigma(::2), v(1:nv, :))
    call check(all(abs(matmul(u(1:nx, :2)*spread(sigma(1:3:2), 1, nx), transpose(v(1:nv, :2))) - exact) < 1e-14_dp), &
               'factors out')
    call check(all(same(u(::nx + 1, :), ghost)) .and. all(same(sigma(2::2), ghost)), 'ghosts of the factors')
    call slar_init_factors(solver, u(1:nx, :0), sigma(:0), v(1:nv, :0))
    call check(all(abs(state(solver)) <= 0), 'no factors mean f = 0')
    call slar_init_factors(solver, u(1:nx, :2), sigma(1:3:2), v(1:nv, :2))
    call check(all(abs(state(solver) - exact) < 1e-14_dp), 'factors in')
  end subroutine

  subroutine vectors()
    real(dp) :: rows(4, nx), v(nv)
    rows = ghost
    call slar_vlasov_get_moments(solver, flux=rows(2, :))
    call check(all(abs(rows(2, :) - 0.02_dp*sin(x/2)) < 1e-13_dp) .and. all(same(rows(1, :), ghost)), 'flux')
    call slar_vlasov_get_moments(solver, density=rows(1, :), energy=rows(3, :))
    call check(all(abs(rows(1, :) - 1 - 0.1_dp*cos(x/2)) < 1e-13_dp), 'density')
    call check(all(abs(2*rows(3, :) - rows(1, :)) < 1e-13_dp), 'energy')
    call slar_vlasov_get_field(solver, rows(4, :))
    call check(all(abs(rows(4, :) - 0.2_dp*sin(x/2)) < 1e-13_dp), 'field')
    v = slar_points(v_axis)
    call slar_evaluate(solver, x(nx:1:-1), v(2:3*nx:3), rows(1, :))
    call check(all(abs(rows(1, :) - landau(x(nx:1:-1), v(2:3*nx:3))) < 1e-13_dp), 'point values')

    call slar_evaluate(solver, x, v, rows(1, :), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(y) = 48')
    call slar_evaluate(solver, x, x, rows(:, 1), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(f) = 4')
    call slar_vlasov_get_field(solver, v, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(e) = 48')
    call slar_vlasov_get_moments(solver, x, energy=v, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(energy) = 48')
  end subroutine

  ! One cell that is not zero is the only possible pivot.
  subroutine pivots()
    integer, allocatable :: rows(:), columns(:)
    integer :: first_row, row_count, first_column, column_count
    real(dp) :: f(nx, nv)
    f = 0
    f(nx, 7) = 1
    call slar_init_dense(solver, f)
    call slar_get_pivots(solver, rows, columns)
    call check(size(rows) == 1 .and. size(columns) == 1, 'one pivot')
    call check(rows(1) == nx .and. columns(1) == 7, 'pivots count from 1')
    call slar_init_dense(solver, exact + 1)
    call slar_step(solver, 0.01_dp)
    call slar_get_window(solver, first_row, row_count, first_column, column_count)
    call check(all([first_row, row_count, first_column, column_count] == [1, nx, 1, nv]), 'the window counts from 1')
  end subroutine

  subroutine second_species()
    type(slar_solver) :: pair
    real(dp) :: f(nx, 8), mass
    integer :: first, second
    call slar_vlasov_create(pair, x_axis)
    call slar_vlasov_add_species(pair, v_axis, -1.0_dp, 1.0_dp, first)
    call slar_vlasov_add_species(pair, slar_axis(-1, 1, 8, SLAR_ZERO), 1.0_dp, 4.0_dp, second)
    call check(first == 0 .and. second == 1, 'species count from 0')
    f = 3
    call slar_init_dense(pair, f, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(f, 2) = 8')
    call slar_init_dense(pair, exact)
    call slar_init_dense(pair, f, second)
    call slar_get_diagnostic(pair, SLAR_DIAG_MASS, mass, second)
    call check(abs(mass - 24*pi) < 1e-12_dp, 'mass of the second species')
    call slar_get_dense(pair, f, 2, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_get_dense: species')
    call slar_init_dense(pair, f, 2, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_init_dense: species')
    call slar_vlasov_get_moments(pair, f(:, 1), species=2, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_vlasov_get_moments: species')
    call slar_vlasov_get_field(pair, f(1, :), stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_vlasov_get_field: size(e) = 8, but its shape must be (15)')
    call slar_destroy(pair)
    call slar_vlasov_clear_drive(pair, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_vlasov_clear_drive: solver')
  end subroutine
end program
