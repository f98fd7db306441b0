  ! Where the elements of the caller's array lie, whatever its rank. Rank 0 is an absent array.
  type :: array_view
    integer :: rank = 0
    integer(c_int64_t) :: extents(2*SLAR_MAX_AXES) = 1
    ! The address of the first element, and the bytes from one element to the next along each dimension.
    integer(c_intptr_t) :: first = 0, gaps(2*SLAR_MAX_AXES) = 0
  end type

  ! An array as C takes it: the caller's own if that is contiguous, and else a copy on the heap.
  type :: c_array
    type(c_ptr) :: address = c_null_ptr
    real(slar_real), allocatable :: copy(:)
  end type

  ! One index of an array in C. The caller may split it into one for each axis.
  type :: array_index
    integer :: axes = 1
    integer(c_int64_t) :: extents(SLAR_MAX_AXES) = 1
    logical :: is_component = .false.
    character(32) :: meaning = ''
  end type

  ! No caller has a value of this type. It tells apart routines that differ only in optional arrays.
  type :: left_out
  end type
