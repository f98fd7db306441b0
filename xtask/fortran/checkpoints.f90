  ! ---- Checkpoints ----

  recursive subroutine slar_save(solver, path, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: c_path
    integer(c_int32_t) :: code
    call terminate(code, path, c_path)
    if (code == SLAR_OK) code = c_save(solver%handle, c_path)
    call finish('slar_save', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_restore(solver, path, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: c_path
    integer(c_int32_t) :: code
    call terminate(code, path, c_path)
    if (code == SLAR_OK) code = c_restore(solver%handle, c_path)
    call finish('slar_restore', code, stat, errmsg)
  end subroutine

  recursive subroutine terminate(code, path, c_path)
    integer(c_int32_t), intent(out) :: code
    character(*), intent(in) :: path
    character(:), allocatable, intent(out) :: c_path
    integer :: failed
    code = SLAR_OK
    allocate (character(len_trim(path) + 1) :: c_path, stat=failed)
    if (failed /= 0) then
      call refuse(code, SLAR_ERROR_MEMORY, 'no memory for path')
      return
    end if
    c_path(:) = path
    c_path(len(c_path):) = c_null_char
  end subroutine

  recursive subroutine slar_save_buffer(solver, buffer, bytes, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int8_t), intent(inout) :: buffer(:)
    integer(c_int64_t), intent(out), optional :: bytes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: written
    integer(c_int32_t) :: code
    call save_to(code, solver, buffer, written)
    if (present(bytes)) bytes = written
    call finish('slar_save_buffer', code, stat, errmsg)
  end subroutine

  recursive subroutine save_to(code, solver, buffer, written)
    integer(c_int32_t), intent(out) :: code
    type(slar_solver), intent(in) :: solver
    integer(c_int8_t), intent(inout), target :: buffer(:)
    integer(c_int64_t), intent(out) :: written
    integer(c_int8_t), allocatable, target :: copy(:)
    type(c_ptr) :: address
    integer(c_int64_t) :: i
    written = 0
    call lend_bytes(code, buffer, copy, address)
    if (code == SLAR_OK) code = c_save_buffer(solver%handle, address, size(buffer, kind=c_int64_t), written)
    if (code /= SLAR_OK .or. .not. allocated(copy)) return
    do i = 1, written
      buffer(i) = copy(i)
    end do
  end subroutine

  recursive subroutine slar_restore_buffer(solver, buffer, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int8_t), intent(in) :: buffer(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish('slar_restore_buffer', restore_from(solver, buffer), stat, errmsg)
  end subroutine

  recursive integer(c_int32_t) function restore_from(solver, buffer) result(code)
    type(slar_solver), intent(in) :: solver
    integer(c_int8_t), intent(in), target :: buffer(:)
    integer(c_int8_t), allocatable, target :: copy(:)
    type(c_ptr) :: address
    call lend_bytes(code, buffer, copy, address)
    if (code == SLAR_OK) code = c_restore_buffer(solver%handle, address, size(buffer, kind=c_int64_t))
  end function

  ! The address of buffer if it is contiguous, and else that of a copy on the heap.
  recursive subroutine lend_bytes(code, buffer, copy, address)
    integer(c_int32_t), intent(out) :: code
    integer(c_int8_t), intent(in), target :: buffer(:)
    integer(c_int8_t), allocatable, intent(out), target :: copy(:)
    type(c_ptr), intent(out) :: address
    integer(c_int64_t) :: bytes, i
    integer :: failed
    code = SLAR_OK
    bytes = size(buffer, kind=c_int64_t)
    if (bytes > 1) then
      address = c_loc(buffer(1))
      if (address_of(c_loc(buffer(2))) == address_of(address) + 1) return
    end if
    allocate (copy(bytes + 1), stat=failed)
    if (failed /= 0) then
      call refuse(code, SLAR_ERROR_MEMORY, 'no memory for a contiguous copy of buffer')
      return
    end if
    do i = 1, bytes
      copy(i) = buffer(i)
    end do
    address = c_loc(copy(1))
  end subroutine
