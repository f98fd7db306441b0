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
    write (message, '(a, " = ", i0, " does not fit in 32 bits")') name, value
    call refuse(code, SLAR_ERROR_ARGUMENT, message)
  end subroutine

  pure recursive integer(c_int32_t) function saturate(value)
    integer, intent(in) :: value
    integer, parameter :: limit = huge(0_c_int32_t)
    saturate = int(max(-limit, min(limit, value)), c_int32_t)
  end function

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
    character(LIBRARY_MESSAGE_LENGTH) :: reason
    if (present(stat)) stat = code
    if (code == SLAR_OK) return
    call to_c_text(name, text)
    call c_name_call(text)
    if (present(errmsg)) call copy_text(c_last_error(), errmsg)
    if (present(stat)) return
    ! Fortran 2008 allows only a constant after error stop.
    call copy_text(c_last_error(), reason)
    write (error_unit, '(a)') reason(:len_trim(reason))
    flush (error_unit)
    error stop 1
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
