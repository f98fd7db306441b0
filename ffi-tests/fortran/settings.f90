! What is set through the module is read back, whatever the size of a default integer.
program settings
  use checks
  implicit none
  type(slar_solver) :: solver
  type(slar_axis) :: x, v
  real(dp) :: a, b
  integer :: i, j, stat
  integer(int64) :: long

  call slar_step(solver, 0.1_dp, stat)
  call check_refused(stat, SLAR_ERROR_ARGUMENT, 'solver')
  call slar_destroy(solver)
  call slar_vlasov_create(solver, x_axis)
  call slar_get_axes(solver, x)
  call check(x%n == nx .and. x%boundary == SLAR_PERIODIC .and. same(x%hi, 4*pi), 'x before any species')
  call slar_vlasov_add_species(solver, v_axis, -2.0_dp, 3.0_dp)
  call slar_vlasov_create(solver, slar_axis(0, 1, -4, SLAR_ZERO), stat)
  call check_refused(stat, SLAR_ERROR_ARGUMENT, '-4')
  call slar_get_axes(solver, y=v)
  call check(v%n == nv .and. v%boundary == SLAR_ZERO .and. same(v%lo, -9.0_dp), 'v after a refused create')
  call slar_vlasov_get_species(solver, a, b)
  call check(same(a, -2.0_dp) .and. same(b, 3.0_dp), 'charge and mass')
  call slar_get_species_count(solver, i)
  call check(i == 1, 'species count')

  call slar_set_tolerances(solver, 1e-9_dp, 1e-8_dp, SLAR_TOL_ABSOLUTE)
  call slar_get_tolerances(solver, a, b, i)
  call check(same(a, 1e-9_dp) .and. same(b, 1e-8_dp) .and. i == SLAR_TOL_ABSOLUTE, 'tolerances')
  call slar_vlasov_set_linear_solver(solver, SLAR_PRECONDITIONER_NONE, 77)
  call slar_vlasov_get_linear_solver(solver, i, j)
  call check(i == SLAR_PRECONDITIONER_NONE .and. j == 77, 'linear solver')
  call round_trip(slar_set_max_rank, slar_get_max_rank, 11)
  call round_trip(slar_set_interpolation, slar_get_interpolation, 7)
  call round_trip(slar_set_threads, slar_get_threads, 2)
  call round_trip(slar_set_trace_steps, slar_get_trace_steps, 3)
  call round_trip(slar_vlasov_set_conservation, slar_vlasov_get_conservation, SLAR_CONSERVE_ALL)
  call slar_vlasov_set_filter(solver, 1.5_dp)
  call slar_set_time(solver, 2.0_dp)
  call slar_vlasov_get_filter(solver, a)
  call slar_get_time(solver, b)
  call check(same(a, 1.5_dp) .and. same(b, 2.0_dp), 'filter and time')

  call slar_set_seed(solver, -42)
  call slar_get_seed(solver, long)
  call check(long == -42, 'a default integer as the seed')
  call slar_set_seed(solver, huge(long))
  call slar_get_seed(solver, long)
  call check(long == huge(long), 'a 64-bit seed')
  call slar_set_memory_limit(solver, 2**30)
  call slar_get_memory_limit(solver, long)
  call check(long == 2**30, 'a default integer as the memory limit')
  call slar_set_memory_limit(solver, 2_int64**40)
  call slar_get_memory_limit(solver, long)
  call check(long == 2_int64**40, 'a 64-bit memory limit')

  if (bit_size(i) == 64) then
    ! Cut to 32 bits, each of these would be valid.
    long = 2_int64**32
    i = int(long)
    call slar_set_interpolation(solver, i + 3, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'degree = 4294967299')
    call slar_vlasov_get_species(solver, a, b, i, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'species = 4294967296')
    call slar_vlasov_create(solver, slar_axis(0, 1, i + 16, SLAR_PERIODIC), stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'x%n = 4294967312')
  end if

  call slar_init_dense(solver, landau_grid())
  call slar_advance(solver, 2.25_dp, 0.1_dp)
  call slar_get_diagnostic(solver, SLAR_DIAG_STEPS, a)
  call slar_get_timing(solver, SLAR_PHASE_CROSS, b)
  call check(nint(a) == 3 .and. b >= 0, 'three steps were taken')
  call slar_get_timing(solver, -5, b, stat)
  call check_refused(stat, SLAR_ERROR_ARGUMENT, '-5')
  call slar_destroy(solver)
  call slar_get_time(solver, a, stat)
  call check_refused(stat, SLAR_ERROR_ARGUMENT, 'solver')
  call slar_destroy(solver)
contains
  subroutine round_trip(set, get, value)
    procedure(slar_set_threads) :: set
    procedure(slar_get_threads) :: get
    integer, intent(in) :: value
    integer :: found
    call set(solver, value)
    call set(solver, -9, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, '-9')
    call get(solver, found)
    call check(found == value, 'an integer setting')
  end subroutine
end program
