! What several examples do with their results: tables that scripts/plot.py draws, and a comparison with theory.
module results
  use slar
  implicit none
  private
  public :: write_curves, write_maps, write_slice, compare

  integer, parameter :: dp = slar_real
  character(*), parameter :: row = '(*(g0.13, :, ","))'
contains
  ! The header names the axis, and then the quantities values(:, 1), values(:, 2) and so on.
  subroutine write_curves(path, title, header, points, values)
    character(*), intent(in) :: path, title, header
    real(dp), intent(in) :: points(:), values(:, :)
    integer :: unit, i
    unit = open_table(path, title, header)
    do i = 1, size(points)
      write (unit, row) points(i), values(i, :)
    end do
    close (unit)
  end subroutine

  ! The same on two axes.
  subroutine write_maps(path, title, header, first, second, values)
    character(*), intent(in) :: path, title, header
    real(dp), intent(in) :: first(:), second(:), values(:, :, :)
    integer :: unit, i, j
    unit = open_table(path, title, header)
    do j = 1, size(second)
      do i = 1, size(first)
        write (unit, row) first(i), second(j), values(i, j, :)
      end do
    end do
    close (unit)
  end subroutine

  ! f along the first space axis and one velocity axis (1 to 3), where all other coordinates are 0.
  subroutine write_slice(path, title, solver, velocity_axis)
    character(*), intent(in) :: path, title
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: velocity_axis
    character(*), parameter :: headers(3) = ['x,vx,f', 'x,vy,f', 'x,vz,f']
    type(slar_axis), allocatable :: x(:), v(:)
    real(dp), allocatable :: places(:, :), velocities(:, :), f(:, :, :)
    call slar_get_axes_nd(solver, x, v)
    allocate (places(x(1)%n, size(x)), velocities(v(velocity_axis)%n, size(v)), source=0.0_dp)
    allocate (f(size(places, 1), size(velocities, 1), 1))
    places(:, 1) = slar_points(x(1))
    velocities(:, velocity_axis) = slar_points(v(velocity_axis))
    call slar_evaluate_grid(solver, places, velocities, f(:, :, 1))
    call write_maps(path, title, headers(velocity_axis), places(:, 1), velocities(:, velocity_axis), f)
  end subroutine

  integer function open_table(path, title, header) result(unit)
    character(*), intent(in) :: path, title, header
    print '(2a)', 'Writing ', path
    open (newunit=unit, file=path, status='replace', action='write')
    write (unit, '(2a, /, a)') '# ', title, header
  end function

  ! Prints a result beside its theory, and stops unless they agree to a fraction of the theory's value.
  subroutine compare(name, measured, theory, fraction)
    character(*), intent(in) :: name
    real(dp), intent(in) :: measured, theory, fraction
    print '(a, f8.4, a, f8.4, a)', name, measured, ' (theory', theory, ')'
    if (.not. abs(measured - theory) <= fraction*abs(theory)) error stop 'the two are too far apart'
  end subroutine
end module
