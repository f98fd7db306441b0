! Assertions and a small plasma, shared by the Fortran tests.
module checks
  use, intrinsic :: iso_fortran_env, only: error_unit, int8, int64
  use slar
  implicit none
  integer, parameter :: dp = slar_real, nx = 15, nv = 48
  real(dp), parameter :: pi = acos(-1.0_dp)
  type(slar_axis), parameter :: x_axis = slar_axis(0, 4*pi, nx, SLAR_PERIODIC)
  type(slar_axis), parameter :: v_axis = slar_axis(-9, 9, nv, SLAR_ZERO)
contains
  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    write (error_unit, '(4a)') 'FAILED: ', what, '; last error: ', slar_last_error()
    error stop 1
  end subroutine

  subroutine check_refused(stat, expected, text)
    integer, intent(in) :: stat, expected
    character(*), intent(in) :: text
    call check(stat == expected, 'the status that goes with "'//text//'"')
    call check(index(slar_last_error(), text) > 0, 'a message with "'//text//'"')
  end subroutine

  elemental logical function same(a, b)
    real(dp), intent(in) :: a, b
    same = transfer(a, 0_int64) == transfer(b, 0_int64)
  end function

  ! Rank 2, and symmetric in neither index, so that a wrong stride shows.
  elemental real(dp) function landau(x, v)
    real(dp), intent(in) :: x, v
    landau = (1 + 0.1_dp*cos(x/2) + 0.02_dp*v*sin(x/2))*exp(-v**2/2)/sqrt(2*pi)
  end function

  function landau_grid() result(f)
    real(dp) :: f(nx, nv)
    f = landau(spread(slar_points(x_axis), 2, nv), spread(slar_points(v_axis), 1, nx))
  end function

  subroutine start_landau(solver)
    type(slar_solver), intent(inout) :: solver
    call slar_vlasov_create(solver, x_axis)
    call slar_vlasov_add_species(solver, v_axis, 1.0_dp, 1.0_dp)
    call slar_init_dense(solver, landau_grid())
  end subroutine

  function state(solver) result(f)
    type(slar_solver), intent(in) :: solver
    real(dp) :: f(nx, nv)
    call slar_get_dense(solver, f)
  end function
end module
