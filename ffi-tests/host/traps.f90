! A host that traps invalid, zero and overflow survives hard states and NaN, and keeps its environment.
module trapping_host
  use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
  use checks
  implicit none
  integer(c_int64_t) :: controls
  integer :: seen(4) = 0
  real(dp) :: nan, poison = 0

  interface
    integer(c_int64_t) function fp_controls() bind(C)
      import
    end function
    integer(c_int) function fp_traps_are_on() bind(C)
      import
    end function
    integer(c_int) function fp_raised() bind(C)
      import
    end function
    subroutine fp_round_upward() bind(C)
    end subroutine
  end interface
contains
  subroutine check_environment(place)
    character(*), intent(in) :: place
    call check(fp_controls() == controls, 'trap mask and rounding mode '//place)
    call check(fp_raised() == 0, 'no exception flag '//place)
  end subroutine

  subroutine called(which, valid, stat)
    integer, intent(in) :: which
    logical, intent(in) :: valid
    integer, intent(out) :: stat
    call check_environment('inside a callback')
    seen(which) = seen(which) + 1
    stat = merge(0, 1, valid)
  end subroutine

  subroutine profile(x, y, f, stat)
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    call called(1, .true., stat)
    f = landau(x, y) + poison
  end subroutine

  subroutine velocity(t, x, y, a, b, stat)
    real(dp), intent(in) :: t, x(:), y(:)
    real(dp), intent(out) :: a(:), b(:)
    integer, intent(out) :: stat
    call called(2, t >= 0, stat)
    a = y + poison
    b = sin(x/2)
  end subroutine

  subroutine field(t, charge_density, e, stat)
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    call called(3, t >= 0, stat)
    e = cshift(charge_density, -1) - cshift(charge_density, 1) + poison
  end subroutine

  subroutine drive(t, x, e, stat)
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    call called(4, t >= 0, stat)
    e = sin(x/2)/100 + poison
  end subroutine
end module

program traps
  use trapping_host
  implicit none
  integer(int64), parameter :: quiet_nan = ishft(4095_int64, 51), signalling_nan = ishft(2047_int64, 52) + 1
  integer(int64), volatile :: bits
  real(dp) :: nearest_run(nx, nv), start(nx, nv)

  call check(fp_traps_are_on() /= 0, 'the host traps')
  controls = fp_controls()
  call hard_states()
  bits = signalling_nan
  call nan_arguments(transfer(bits, nan))
  bits = quiet_nan
  nan = transfer(bits, nan)
  call nan_arguments(nan)

  start = landau_grid()
  nearest_run = short_run()
  call fp_round_upward()
  call check(fp_controls() /= controls, 'the rounding mode was changed')
  controls = fp_controls()
  call check(all(same(short_run(), nearest_run)), 'the result does not depend on the rounding mode of the host')
  call with_callbacks()
contains
  subroutine hard_states()
    integer, parameter :: n = 128
    ! The Maxwellian passes through the subnormal numbers near v = 38.
    type(slar_axis), parameter :: x = slar_axis(0, 4*pi, n, SLAR_PERIODIC), v = slar_axis(-45, 45, 4*n, SLAR_ZERO)
    integer, parameter :: modes(2) = [SLAR_CONSERVE_MASS, SLAR_CONSERVE_ALL]
    type(slar_solver) :: solver
    real(dp) :: density(n, 3), mass, energy
    integer :: i, mode
    density(:, 1) = 0
    density(:, 2) = 1 + 0.1_dp*cos(slar_points(x)/2)
    density(:, 3) = max(0.0_dp, 1 - (slar_points(x) - 2*pi)**2)**4
    do mode = 1, 2
      do i = 1, 3
        call slar_vlasov_create(solver, x)
        call slar_vlasov_add_species(solver, v, 1.0_dp, 1.0_dp)
        call slar_vlasov_set_conservation(solver, modes(mode))
        call slar_init_dense(solver, spread(density(:, i), 2, v%n)*spread(exp(-slar_points(v)**2/2), 1, n))
        call slar_advance(solver, 0.5_dp, 0.1_dp)
        call slar_get_diagnostic(solver, SLAR_DIAG_MASS, mass)
        call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, energy)
        call check(abs(mass - sum(density(:, i))*4*pi/n*sqrt(2*pi)) <= 1e-12_dp*mass, 'mass of a hard state')
        call check((energy > 0) .eqv. (i > 1), 'field of a hard state')
        call slar_destroy(solver)
        call check_environment('after a hard state')
      end do
    end do
  end subroutine

  subroutine nan_arguments(bad)
    real(dp), intent(in) :: bad
    type(slar_solver) :: solver
    real(dp) :: f(nx, nv), dt
    integer :: stat(13)
    call start_landau(solver)
    f = landau_grid()
    f(nx, 1) = bad
    call slar_init_dense(solver, f, stat=stat(1))
    call slar_init_factors(solver, f(:, 1:1), [1.0_dp], transpose(f(1:1, :)), stat=stat(2))
    call slar_step(solver, bad, stat(3))
    call slar_advance(solver, bad, 0.1_dp, stat(4))
    call slar_advance(solver, 1.0_dp, bad, stat(5))
    call slar_cfl_step(solver, bad, dt, stat(6))
    call slar_set_time(solver, bad, stat(7))
    call slar_set_tolerances(solver, bad, bad, SLAR_TOL_RELATIVE, stat(8))
    call slar_vlasov_set_filter(solver, bad, stat(9))
    call slar_vlasov_add_species(solver, v_axis, bad, 1.0_dp, stat=stat(10))
    call slar_vlasov_add_species(solver, v_axis, 1.0_dp, bad, stat=stat(11))
    call slar_evaluate(solver, [bad], [0.0_dp], f(1:1, 1), stat=stat(12))
    call slar_vlasov_create(solver, slar_axis(0, bad, nx, SLAR_PERIODIC), stat(13))
    call check(all(stat == SLAR_ERROR_ARGUMENT), 'NaN as an argument is refused')
    call check_environment('after a refusal')
    call slar_destroy(solver)
  end subroutine

  function short_run() result(f)
    real(dp) :: f(nx, nv)
    type(slar_solver) :: solver
    call start_landau(solver)
    call slar_init_dense(solver, start)
    call slar_advance(solver, 0.3_dp, 0.1_dp)
    f = state(solver)
    call slar_destroy(solver)
    call check_environment('after a run')
  end function

  ! Each callback runs once as it should and once giving NaN.
  subroutine with_callbacks()
    type(slar_solver) :: solvers(3)
    integer :: stat(4), pass, i
    call slar_advection_create(solvers(1), x_axis, v_axis, velocity)
    call start_landau(solvers(2))
    call start_landau(solvers(3))
    call slar_vlasov_set_field_solver(solvers(2), field)
    call slar_vlasov_set_drive(solvers(3), drive)
    call slar_set_threads(solvers(3), 2)
    do pass = 1, 2
      seen = 0
      call slar_init_profile(solvers(1), profile, stat=stat(4))
      do i = 1, 3
        call slar_step(solvers(i), 0.1_dp, stat(i))
        call check_environment('after callbacks')
      end do
      call check(all(seen > 0), 'every callback ran')
      call check(all(stat == merge(SLAR_OK, SLAR_ERROR_CALLBACK, pass == 1)), 'NaN from a callback is an error')
      poison = nan
    end do
    do i = 1, 3
      call slar_destroy(solvers(i))
    end do
  end subroutine
end program
