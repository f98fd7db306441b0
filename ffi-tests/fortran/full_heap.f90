! With the heap used up, the module still refuses a bad call with its message, with stat and without.
program full_heap
  use, intrinsic :: iso_c_binding, only: c_associated, c_ptr, c_size_t
  use slar
  implicit none
  interface
    type(c_ptr) function malloc(bytes) bind(C)
      import
      integer(c_size_t), value :: bytes
    end function
  end interface
  integer(c_size_t), parameter :: LARGEST = 2**26, FINE = 1024, GRAIN = 8
  type(slar_solver) :: solver
  type(slar_axis) :: axes(SLAR_MAX_AXES + 1)
  character(200) :: message
  integer(c_size_t) :: bytes
  integer :: status

  axes = slar_axis(0, 1, 16, SLAR_PERIODIC)
  bytes = LARGEST
  do while (bytes >= GRAIN)
    if (.not. c_associated(malloc(bytes))) bytes = merge(bytes/2, bytes - GRAIN, bytes > FINE)
  end do
  call slar_vlasov_create_nd(solver, axes, stat=status, errmsg=message)
  if (status /= SLAR_ERROR_ARGUMENT .or. index(message, 'size(x) = 4 must be from 1 to 3') == 0) stop
  call slar_vlasov_create(solver, axes(1))
end program
