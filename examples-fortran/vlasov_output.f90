! The two files that the example vlasov writes: the history as CSV and the phase space for NumPy.
module vlasov_output
  use, intrinsic :: iso_fortran_env, only: int16, int64
  use slar
  use vlasov_input, only: fail
  implicit none
  private
  public :: check_paths, open_history, write_history_row, write_phase_space, close_output

  integer, parameter :: dp = slar_real
  character, parameter :: lf = achar(10)
contains
  ! Stops now, and not after the run, if an output cannot be written. Older files are left as they are.
  subroutine check_paths(input, outputs)
    character(*), intent(in) :: input, outputs(:)
    character(400) :: message
    logical :: existed(size(outputs)), taken
    integer :: source, units(size(outputs)), held, status, i
    ! With each file held open, inquire knows it under any other name.
    open (newunit=source, file=input, action='read', iostat=status)
    if (status /= 0) open (newunit=source, status='scratch')
    held = 0
    do i = 1, size(outputs)
      inquire (file=outputs(i), exist=existed(i), opened=taken)
      message = 'the output '//trim(outputs(i))//' would overwrite the input or the other output'
      if (taken) exit
      message = 'the name of an output is blank'
      if (outputs(i) == '') exit
      open (newunit=units(i), file=outputs(i), action='write', position='append', iostat=status, iomsg=message)
      if (status /= 0) exit
      held = i
    end do
    close (source)
    do i = 1, held
      close (units(i), status=merge('keep  ', 'delete', existed(i)))
    end do
    if (held < size(outputs)) call fail(message)
  end subroutine

  integer function open_history(path) result(unit)
    character(*), intent(in) :: path
    open (newunit=unit, file=path, access='stream', form='formatted', status='replace')
    write (unit, '(2a)') 't,field_l2,mass,momentum,kinetic_energy,field_energy,l2_norm,mass_lost,drive_work,', &
      'svd_rank,cross_rank,error_estimate'
  end function

  subroutine write_history_row(unit, solver)
    integer, intent(in) :: unit
    type(slar_solver), intent(in) :: solver
    integer, parameter :: columns(*) = [SLAR_DIAG_MASS, SLAR_DIAG_MOMENTUM, SLAR_DIAG_KINETIC_ENERGY, &
                                        SLAR_DIAG_FIELD_ENERGY, SLAR_DIAG_L2_NORM, SLAR_DIAG_MASS_LOST, &
                                        SLAR_DIAG_DRIVE_WORK, SLAR_DIAG_SVD_RANK, SLAR_DIAG_CROSS_RANK, &
                                        SLAR_DIAG_ERROR_ESTIMATE]
    real(dp) :: t, values(size(columns))
    integer :: i
    call slar_get_time(solver, t)
    do i = 1, size(columns)
      call slar_get_diagnostic(solver, columns(i), values(i))
    end do
    write (unit, '(*(g0, :, ","))') t, sqrt(2*values(4)), values(1:7), nint(values(8:9)), values(10)
    flush (unit)
  end subroutine

  ! An array of shape (nx + 1, nv + 1): the time in the corner, v along row 0, x down column 0, then f.
  subroutine write_phase_space(path, solver)
    character(*), intent(in) :: path
    type(slar_solver), intent(in) :: solver
    integer, parameter :: most_points = 1024
    type(slar_axis) :: x, v
    real(dp), allocatable :: table(:, :)
    character(117) :: header
    integer :: unit, j
    call slar_get_axes(solver, x, v)
    x%n = min(x%n, most_points)
    v%n = min(v%n, most_points)
    allocate (table(0:x%n, 0:v%n))
    call slar_get_time(solver, table(0, 0))
    table(1:, 0) = slar_points(x)
    table(0, 1:) = slar_points(v)
    do j = 1, v%n
      call slar_evaluate(solver, table(1:, 0), spread(table(0, j), 1, x%n), table(1:, j))
    end do
    write (header, '(3a, i0, a, i0, a)') "{'descr': '", merge('<', '>', transfer(1_int16, 'a') == achar(1)), &
      "f8', 'fortran_order': True, 'shape': (", x%n + 1, ', ', v%n + 1, '), }'
    open (newunit=unit, file=path, access='stream', status='replace')
    write (unit) char(147), 'NUMPY', achar(1), achar(0), achar(len(header) + 1), achar(0), header, lf, table
    call close_output(unit, path)
  end subroutine

  ! gfortran can drop its buffer on a full disk without an error, so the size is checked.
  subroutine close_output(unit, path)
    integer, intent(in) :: unit
    character(*), intent(in) :: path
    integer(int64) :: next, stored
    inquire (unit, pos=next)
    close (unit)
    inquire (file=path, size=stored)
    if (stored /= next - 1) call fail(trim(path)//' does not hold all that was written; is the disk full?')
  end subroutine
end module
