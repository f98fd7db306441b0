! Blank-padded paths, message buffers of any length, and restart through the module.
program strings
  use checks
  implicit none
  type(slar_solver) :: solver, resumed
  character(80) :: path = 'a checkpoint.slar'
  character(200) :: long
  character(16) :: guarded
  integer(int8), allocatable :: buffer(:)
  integer(int64) :: bytes, written
  integer :: stat, unit

  call start_landau(solver)
  long = 'untouched'
  call slar_step(solver, 0.1_dp, stat, long)
  call check(stat == SLAR_OK .and. long == 'untouched', 'success leaves errmsg alone')
  long = repeat('#', len(long))
  call slar_step(solver, -1.0_dp, stat, long)
  call check_refused(stat, SLAR_ERROR_ARGUMENT, 'dt')
  call check(long == slar_last_error() .and. scan(long, '#'//achar(0)) == 0, 'errmsg is padded with blanks')
  guarded = repeat('#', len(guarded))
  call slar_step(solver, -1.0_dp, stat, guarded(5:9))
  call slar_step(solver, -1.0_dp, stat, guarded(12:11))
  call check(guarded == '####'//long(:5)//'#######', 'a short errmsg is cut')
  guarded = slar_version()
  call check(len_trim(guarded) >= 5 .and. verify(guarded, '0123456789. ') == 0, 'version')

  call slar_save(solver, path)
  call slar_checkpoint_size(solver, bytes)
  inquire (file=path, size=written)
  call check(written == bytes, 'the file has the name without its padding')
  call start_landau(resumed)
  call slar_restore(resumed, path)
  call check_in_step('restart from a file')
  open (newunit=unit, file=path)
  close (unit, status='delete')
  call slar_restore(resumed, path, stat)
  call check_refused(stat, SLAR_ERROR_IO, trim(path))
  call slar_save(solver, '   ', stat)
  call check(stat /= SLAR_OK, 'a blank path is refused')

  call slar_step(solver, 0.1_dp)
  call slar_checkpoint_size(solver, bytes)
  allocate (buffer(bytes + 10))
  call slar_save_buffer(solver, buffer(:bytes - 1), stat=stat)
  call check_refused(stat, SLAR_ERROR_ARGUMENT, 'capacity')
  call slar_save_buffer(solver, buffer, written)
  call check(written == bytes, 'bytes written')
  call slar_restore_buffer(resumed, buffer(:written))
  call check_in_step('restart from a buffer')
  deallocate (buffer)
  call slar_destroy(solver)
  call slar_destroy(resumed)
contains
  subroutine check_in_step(what)
    character(*), intent(in) :: what
    call slar_step(solver, 0.1_dp)
    call slar_step(resumed, 0.1_dp)
    call check(all(same(state(solver), state(resumed))), what)
  end subroutine
end program
