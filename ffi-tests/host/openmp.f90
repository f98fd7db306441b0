! Four handles in an OpenMP loop match four serial runs, and each thread has its own error message.
module own_drive
  use checks
  implicit none
  type, extends(slar_drive) :: wave
    real(dp) :: amplitude
  contains
    procedure :: evaluate => oscillate
  end type
contains
  recursive subroutine oscillate(self, t, x, e, stat)
    class(wave), intent(inout) :: self
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    e = self%amplitude*sin(x/2 - t)
    stat = 0
  end subroutine

  recursive subroutine run(i, start, f)
    integer, intent(in) :: i
    real(dp), intent(in) :: start(:, :)
    real(dp), intent(inout) :: f(:, :)
    type(slar_solver) :: solver
    type(wave), target :: drive
    character(200) :: message
    integer :: step, stat
    drive%amplitude = 0.02_dp*i
    call slar_vlasov_create(solver, x_axis)
    call slar_vlasov_add_species(solver, v_axis, 1.0_dp, 1.0_dp)
    call slar_vlasov_set_drive(solver, drive)
    call slar_init_dense(solver, start)
    do step = 1, 200
      call slar_set_max_rank(solver, -7770 - i, stat, message)
      call slar_step(solver, 0.02_dp)
      if (index(message, '-777'//achar(48 + i)) == 0) error stop 'errmsg belongs to another thread'
      if (slar_last_error() /= message) error stop 'the last error belongs to another thread'
    end do
    call slar_get_dense(solver, f)
    call slar_destroy(solver)
  end subroutine
end module

program openmp
  use omp_lib, only: omp_get_thread_num
  use own_drive
  implicit none
  real(dp) :: start(nx, nv), serial(nx, nv, 4), parallel(nx, nv, 4)
  integer :: i, thread(4)
  start = landau_grid()
  !$omp parallel do num_threads(4) schedule(static, 1)
  do i = 1, 4
    thread(i) = omp_get_thread_num()
    call run(i, start, parallel(:, :, i))
  end do
  do i = 1, 4
    call run(i, start, serial(:, :, i))
  end do
  call check(all(thread == [0, 1, 2, 3]), 'four threads ran')
  call check(.not. all(same(serial(:, :, 1), serial(:, :, 2))), 'the runs differ from each other')
  call check(all(same(serial, parallel)), 'parallel runs match serial ones')
end program
