! The tutorial's starting point: an ordinary full-grid code, without slar.
program full_grid
  use host
  implicit none
  real(dp) :: f(nx, nv), e(nx)
  integer :: step

  call initial_state(f)
  do step = 1, steps
    call advect_x(dt/2)
    call poisson(charge*sum(f, 2)*dv, e)
    call advect_v(dt)
    call advect_x(dt/2)
    if (mod(step, 5) == 0) then
      call poisson(charge*sum(f, 2)*dv, e)
      call report(step, e)
    end if
  end do
contains
  ! f(x, v) becomes f(x - v h, v).
  subroutine advect_x(h)
    real(dp), intent(in) :: h
    integer :: j
    do j = 1, nv
      f(:, j) = shifted(f(:, j), v_at(j)*h/dx, periodic=.true.)
    end do
  end subroutine

  ! f(x, v) becomes f(x, v - (charge/mass) E h).
  subroutine advect_v(h)
    real(dp), intent(in) :: h
    integer :: i
    do i = 1, nx
      f(i, :) = shifted(f(i, :), charge/mass*e(i)*h/dv, periodic=.false.)
    end do
  end subroutine

  ! Moves a line of values by any number of cells, with Lagrange interpolation through six points.
  function shifted(line, cells, periodic)
    real(dp), intent(in) :: line(:), cells
    logical, intent(in) :: periodic
    integer, parameter :: stencil(6) = [-2, -1, 0, 1, 2, 3]
    real(dp) :: shifted(size(line)), weight, part
    integer :: whole, m, others(5)
    whole = floor(-cells)
    part = -cells - whole
    shifted = 0
    do m = 1, size(stencil)
      others = pack(stencil, stencil /= stencil(m))
      weight = product((part - others)/(stencil(m) - others))
      if (periodic) then
        shifted = shifted + weight*cshift(line, whole + stencil(m))
      else
        shifted = shifted + weight*eoshift(line, whole + stencil(m))
      end if
    end do
  end function
end program
