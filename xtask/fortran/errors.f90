  ! ---- Integers and errors. A step with an intent(inout) code does nothing once that holds an error ----

  recursive subroutine select_species(code, species, k)
    integer(c_int32_t), intent(inout) :: code
    integer, intent(in), optional :: species
    integer(c_int32_t), intent(out) :: k
    k = 0
    if (present(species)) call narrow(code, 'species', species, k)
  end subroutine

  ! A default integer may have 64 bits; one that C cannot hold is refused, not wrapped.
  recursive subroutine narrow(code, name, value, c_value)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer(c_int32_t), intent(out) :: c_value
    call narrow_size(code, name, int(value, c_int64_t), c_value)
  end subroutine

  recursive subroutine narrow_size(code, name, value, c_value)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: value
    integer(c_int32_t), intent(out) :: c_value
    integer(c_int64_t), parameter :: limit = huge(c_value)
    character(MESSAGE_LENGTH) :: message
    c_value = int(max(-limit, min(limit, value)), c_int32_t)
    if (code /= SLAR_OK .or. c_value == value) return
    message = name
    call append(message, ' = ', value)
    call append(message, ' does not fit in 32 bits')
    call refuse(code, SLAR_ERROR_ARGUMENT, message)
  end subroutine

  pure recursive integer(c_int32_t) function saturate(value)
    integer, intent(in) :: value
    integer, parameter :: limit = huge(0_c_int32_t)
    saturate = int(max(-limit, min(limit, value)), c_int32_t)
  end function

  ! Adds a text, and then a number, to a message. A write statement would allocate, and the heap may be full.
  pure recursive subroutine append(message, text, number)
    character(*), intent(inout) :: message
    character(*), intent(in) :: text
    integer(c_int64_t), intent(in), optional :: number
    character(20) :: digits
    integer(c_int64_t) :: rest
    integer :: last, first
    last = len_trim(message)
    message(last + 1:) = text
    if (.not. present(number)) return
    rest = number
    do first = len(digits), 2, -1
      digits(first:first) = achar(iachar('0') + abs(mod(rest, 10_c_int64_t)))
      rest = rest/10
      if (rest == 0) exit
    end do
    if (number < 0) then
      first = first - 1
      digits(first:first) = '-'
    end if
    message(last + len(text) + 1:) = digits(first:)
  end subroutine

  ! Fails as the library would, so that slar_last_error gives this module's refusals too.
  recursive subroutine refuse(code, status, message)
    integer(c_int32_t), intent(out) :: code
    integer, intent(in) :: status
    character(*), intent(in) :: message
    character(MESSAGE_LENGTH + 1) :: text
    code = saturate(status)
    call to_c_text(message, text)
    call c_record_error(text)
  end subroutine

  ! Ends every public routine. The message gets the name of the user's call, whichever C function failed.
  recursive subroutine finish(name, code, stat, errmsg)
    character(*), intent(in) :: name
    integer(c_int32_t), intent(in) :: code
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(MESSAGE_LENGTH + 1) :: text
    if (present(stat)) stat = code
    if (code == SLAR_OK) return
    call to_c_text(name, text)
    call c_name_call(text)
    if (present(errmsg)) call copy_text(c_last_error(), errmsg)
    if (present(stat)) return
    ! Fortran 2008 allows only a constant after error stop.
    call print_last_error()
    error stop 1
  end subroutine

  ! On error_unit, unless the heap is too full for a write statement.
  recursive subroutine print_last_error()
    integer(c_int), parameter :: STANDARD_ERROR = 2
    integer, parameter :: ROOM_TO_WRITE = 65536
    character(LIBRARY_MESSAGE_LENGTH + 1) :: reason
    character(:), allocatable, volatile :: room
    integer(c_size_t) :: written
    integer :: last, status
    call copy_text(c_last_error(), reason(:LIBRARY_MESSAGE_LENGTH))
    last = len_trim(reason(:LIBRARY_MESSAGE_LENGTH))
    allocate (character(ROOM_TO_WRITE) :: room, stat=status)
    if (status == 0) then
      deallocate (room)
      write (error_unit, '(a)') reason(:last)
      flush (error_unit)
    else
      reason(last + 1:) = c_new_line
      written = c_write(STANDARD_ERROR, reason, int(last + 1, c_size_t))
    end if
  end subroutine

  ! Terminates a text without allocating, since the heap may be full.
  recursive subroutine to_c_text(source, text)
    character(*), intent(in) :: source
    character(*), intent(out) :: text
    integer :: last
    text = source
    last = min(len_trim(text) + 1, len(text))
    text(last:last) = c_null_char
  end subroutine

  recursive subroutine copy_text(source, text)
    type(c_ptr), intent(in) :: source
    character(*), intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(source, letters, [c_strlen(source)])
    text = ''
    do i = 1, min(len(text), size(letters))
      text(i:i) = letters(i)
    end do
  end subroutine
