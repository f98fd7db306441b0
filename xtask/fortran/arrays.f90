  ! ---- Arrays ----
  ! No array is ever passed to an argument that must be contiguous. The compiler would copy a section for that,
  ! and under -Ofast onto the stack.

  ! Checks the shape of an array, and gives C its address. That of an absent array is NULL.
  recursive subroutine lend(code, name, view, array, first, second)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name
    type(array_view), intent(in) :: view
    type(c_array), intent(out), target :: array
    type(array_index), intent(in) :: first
    type(array_index), intent(in), optional :: second
    if (view%rank == 0) return
    call check_shape(code, name, view, first, second)
    if (stride_of(view, 1, view%rank) == 1) then
      array%address = pointer_to(view%first)
    else
      call copy_to_heap(code, name, view, array)
    end if
  end subroutine

  ! Returns what C wrote to the caller's array, if C wrote to a copy.
  recursive subroutine take_back(code, view, array)
    integer(c_int32_t), intent(in) :: code
    type(array_view), intent(in) :: view
    type(c_array), intent(inout) :: array
    if (code == SLAR_OK .and. allocated(array%copy)) call move_elements(view, array, to_caller=.true.)
  end subroutine

  recursive subroutine copy_to_heap(code, name, view, array)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name
    type(array_view), intent(in) :: view
    type(c_array), intent(inout), target :: array
    character(MESSAGE_LENGTH) :: message
    integer :: failed
    if (code /= SLAR_OK) return
    ! One more, so that an empty array has an address too.
    allocate (array%copy(product(view%extents) + 1), stat=failed)
    if (failed /= 0) then
      message = name
      message(len(name) + 1:) = ' is not contiguous, and there is no memory for a copy'
      call refuse(code, SLAR_ERROR_MEMORY, message)
      return
    end if
    call move_elements(view, array, to_caller=.false.)
    array%address = c_loc(array%copy(1))
  end subroutine

  ! Copies between the caller's array and the contiguous copy, one run along the first dimension at a time.
  recursive subroutine move_elements(view, array, to_caller)
    type(array_view), intent(in) :: view
    type(c_array), intent(inout) :: array
    logical, intent(in) :: to_caller
    real(slar_real), pointer :: element
    integer(c_intptr_t) :: start
    integer(c_int64_t) :: run, rest, i
    integer :: d
    do run = 0, product(view%extents(2:)) - 1
      start = view%first
      rest = run
      do d = 2, view%rank
        start = start + mod(rest, view%extents(d))*view%gaps(d)
        rest = rest/view%extents(d)
      end do
      do i = 1, view%extents(1)
        call c_f_pointer(pointer_to(start + (i - 1)*view%gaps(1)), element)
        if (to_caller) then
          element = array%copy(run*view%extents(1) + i)
        else
          array%copy(run*view%extents(1) + i) = element
        end if
      end do
    end do
  end subroutine

  ! The positive stride, in reals, with which one index runs through these dimensions; 0 if there is none.
  pure recursive integer(c_int32_t) function stride_of(view, first, last) result(stride)
    type(array_view), intent(in) :: view
    integer, intent(in) :: first, last
    integer(c_intptr_t) :: gap
    integer :: d
    stride = 0
    gap = view%gaps(first)
    if (gap <= 0 .or. gap/REAL_BYTES > huge(stride)) return
    if (modulo(gap, int(REAL_BYTES, c_intptr_t)) /= 0 .or. modulo(view%first, int(REAL_BYTES, c_intptr_t)) /= 0) return
    do d = first + 1, last
      if (view%extents(d) > 1 .and. view%gaps(d) /= gap*product(view%extents(first:d - 1))) return
    end do
    stride = int(gap/REAL_BYTES, c_int32_t)
  end function

  ! An array may have a dimension for each axis, or one for each index of C. A vector may also have just one.
  recursive subroutine check_shape(code, name, view, first, second)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name
    type(array_view), intent(in) :: view
    type(array_index), intent(in) :: first
    type(array_index), intent(in), optional :: second
    type(array_index) :: last
    integer(c_int64_t) :: wanted(2*SLAR_MAX_AXES)
    integer :: rank
    if (code /= SLAR_OK) return
    last%axes = 0
    if (present(second)) last = second
    wanted = 1
    if (view%rank == 1 .and. (last%is_component .or. .not. present(second))) then
      rank = 1
      wanted(1) = points_in(first)*points_in(last)
    else if (view%rank == 2 .and. present(second)) then
      rank = 2
      wanted(1) = points_in(first)
      wanted(2) = points_in(last)
    else
      rank = first%axes + last%axes
      wanted(:first%axes) = first%extents(:first%axes)
      wanted(first%axes + 1:rank) = last%extents(:last%axes)
    end if
    if (view%rank /= rank .or. any(view%extents /= wanted)) call refuse_shape(code, name, view, wanted, rank, first, last)
  end subroutine

  recursive subroutine refuse_shape(code, name, view, wanted, rank, first, last)
    integer(c_int32_t), intent(out) :: code
    character(*), intent(in) :: name
    type(array_view), intent(in) :: view
    integer(c_int64_t), intent(in) :: wanted(2*SLAR_MAX_AXES)
    integer, intent(in) :: rank
    type(array_index), intent(in) :: first, last
    character(MESSAGE_LENGTH) :: message
    integer :: d
    if (view%rank /= rank) then
      message = name
      call append(message, ' has rank ', int(view%rank, c_int64_t))
    else
      d = 1
      do while (view%extents(d) == wanted(d))
        d = d + 1
      end do
      message = 'size('
      call append(message, name)
      if (rank > 1) call append(message, ', ', int(d, c_int64_t))
      call append(message, ') = ', view%extents(d))
    end if
    call append(message, ', but its shape must be (', wanted(1))
    do d = 2, rank
      call append(message, ', ', wanted(d))
    end do
    call append(message, '):')
    message(len_trim(message) + 2:) = first%meaning
    if (points_in(last) > 1 .or. (last%axes > 0 .and. rank > 1)) then
      call append(message, ' by')
      message(len_trim(message) + 2:) = last%meaning
    end if
    call refuse(code, SLAR_ERROR_ARGUMENT, message)
  end subroutine

  pure recursive integer(c_int64_t) function points_in(index)
    type(array_index), intent(in) :: index
    points_in = product(index%extents)
  end function

  pure recursive type(array_index) function components(number)
    integer, intent(in) :: number
    components%extents(1) = number
    components%is_component = .true.
    components%meaning = 'the components'
  end function

  ! An index whose extent was read from the array called origin.
  pure recursive type(array_index) function counted(extent, origin)
    integer(c_int32_t), intent(in) :: extent
    character(*), intent(in) :: origin
    counted%extents(1) = extent
    counted%meaning = 'as many as in'
    counted%meaning(len_trim(counted%meaning) + 2:) = origin
  end function

  ! The number of vectors in an array that holds one component after another.
  pure recursive integer(c_int64_t) function vectors_in(view, component)
    type(array_view), intent(in) :: view
    type(array_index), intent(in) :: component
    vectors_in = view%extents(1)
    if (view%rank == 1) vectors_in = vectors_in/points_in(component)
  end function

  pure recursive integer(c_intptr_t) function address_of(pointer)
    type(c_ptr), intent(in) :: pointer
    address_of = transfer(pointer, 0_c_intptr_t)
  end function

  recursive type(c_ptr) function pointer_to(address)
    integer(c_intptr_t), intent(in) :: address
    pointer_to = transfer(address, c_null_ptr)
  end function

  recursive type(array_view) function no_view(array)
    type(left_out), intent(in), optional :: array
    no_view%rank = merge(1, 0, present(array))
  end function
