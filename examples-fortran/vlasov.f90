! The standard Vlasov-Poisson cases, set up by a namelist: ./vlasov landau.nml
module vlasov_cases
  use slar
  use vlasov_input, only: fail, lower
  implicit none
  integer, parameter :: dp = slar_real
  real(dp), parameter :: pi = acos(-1.0_dp)

  ! Two Maxwellians times 1 + ripple cos(k x), on one wavelength.
  type, extends(slar_profile) :: plasma
    real(dp) :: k, ripple, v_max
    real(dp) :: share(2) = [1, 0], drift(2) = 0, thermal(2) = 1
  contains
    procedure :: evaluate => initial_state
  end type
contains
  type(plasma) function named_case(name)
    character(*), intent(in) :: name
    select case (lower(name))
    case ('weak_landau')
      named_case = plasma(0.5_dp, 0.01_dp, 2*pi)
    case ('strong_landau')
      named_case = plasma(0.5_dp, 0.5_dp, 2*pi)
    case ('two_stream')
      named_case = plasma(0.2_dp, 0.001_dp, 10, share=[0.5_dp, 0.5_dp], drift=[2.4_dp, -2.4_dp])
    case ('bump_on_tail')
      named_case = plasma(0.3_dp, 0.04_dp, 13, [0.9_dp, 0.1_dp], [0.0_dp, 4.5_dp], [1.0_dp, 0.5_dp])
    case default
      call fail("case = '"//trim(name)//"' is not weak_landau, strong_landau, two_stream or bump_on_tail")
    end select
  end function

  integer function named_conservation(name) result(mode)
    character(*), intent(in) :: name
    mode = sum(pack([SLAR_CONSERVE_NONE, SLAR_CONSERVE_MASS, SLAR_CONSERVE_ALL], &
                    lower(name) == ['none', 'mass', 'all ']))
    if (mode == 0) call fail("conserve = '"//trim(name)//"' is not none, mass or all")
  end function

  integer function named_storage(name) result(storage)
    character(*), intent(in) :: name
    storage = sum(pack([SLAR_STORAGE_LOW_RANK, SLAR_STORAGE_FULL, SLAR_STORAGE_AUTO], &
                       lower(name) == ['low_rank', 'full    ', 'auto    ']))
    if (storage == 0) call fail("storage = '"//trim(name)//"' is not low_rank, full or auto")
  end function

  subroutine initial_state(self, x, y, f, stat)
    class(plasma), intent(inout) :: self
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    integer :: i
    f = 0
    do i = 1, 2
      f = f + self%share(i)/self%thermal(i)*exp(-((y - self%drift(i))/self%thermal(i))**2/2)
    end do
    f = f*(1 + self%ripple*cos(self%k*x))/sqrt(2*pi)
    stat = 0
  end subroutine
end module

program vlasov_driver
  use vlasov_cases
  use vlasov_input
  use vlasov_output
  implicit none
  type(slar_solver) :: solver
  character(4096) :: path
  character(400) :: message
  integer :: stat

  call get_command_argument(1, path)
  if (command_argument_count() /= 1 .or. path == '--help' .or. path == '-h') then
    print '(a)', 'Usage: vlasov FILE', 'FILE holds the namelist &vlasov; examples-fortran/landau.nml lists its entries.'
    if (command_argument_count() /= 1) stop 2
    stop
  end if
  call read_input(trim(path))
  call check_input()
  call set_up()
  call run()
  call write_phase_space(phase_space, solver)
  call slar_destroy(solver)
  print '(4a)', 'wrote ', trim(history), ' and ', trim(phase_space)
contains
  ! The library checks the rest.
  subroutine check_input()
    if (.not. (dt > 0 .and. dt <= huge(dt))) call refuse('dt', dt, 'must be positive and finite')
    if (.not. t_end >= 0) call refuse('t_end', t_end, 'must not be negative')
    if (t_end/dt > 1e9_dp) call refuse('t_end', t_end, 'is more than 1e9 steps away')
    call check_paths(path, [history, phase_space])
  end subroutine

  subroutine set_up()
    type(plasma) :: start
    start = named_case(case)
    call slar_vlasov_create(solver, slar_axis(0, 2*pi/start%k, nx, SLAR_PERIODIC), stat, message)
    call check('nx')
    call slar_vlasov_add_species(solver, slar_axis(-start%v_max, start%v_max, nv, SLAR_ZERO), 1.0_dp, 1.0_dp, &
                                 stat=stat, errmsg=message)
    call check('nv')
    call slar_set_interpolation(solver, degree, stat, message)
    call check('degree')
    call slar_set_tolerances(solver, cross_tolerance, svd_tolerance, SLAR_TOL_RELATIVE, stat, message)
    call check('cross_tolerance, svd_tolerance')
    call slar_set_threads(solver, threads, stat, message)
    call check('threads')
    call slar_vlasov_set_conservation(solver, named_conservation(conserve))
    call slar_vlasov_set_storage(solver, named_storage(storage), stat, message)
    call check('storage')
    call slar_init_profile(solver, start, stat=stat, errmsg=message)
    call check('the initial state')
  end subroutine

  subroutine run()
    integer :: unit, steps, i
    ! Equal steps that end on t_end; the margin keeps round-off from adding one.
    steps = ceiling(t_end/dt*(1 - 1e-12_dp))
    unit = open_history(history)
    call write_history_row(unit, solver)
    do i = 1, steps
      call slar_step(solver, t_end/steps, stat, message)
      call check('a step')
      call write_history_row(unit, solver)
      if (mod(steps - i, max(steps/10, 1)) == 0) call show_progress(i*t_end/steps)
    end do
    call close_output(unit, history)
  end subroutine

  subroutine show_progress(t)
    real(dp), intent(in) :: t
    real(dp) :: held_as
    integer :: rank
    call slar_get_diagnostic(solver, SLAR_DIAG_STORAGE, held_as)
    if (nint(held_as) == SLAR_STORAGE_FULL) then
      print '(a, f9.3, a)', 't =', t, '  full grid'
    else
      call slar_get_rank(solver, rank)
      print '(a, f9.3, a, i0)', 't =', t, '  rank ', rank
    end if
  end subroutine

  subroutine check(subject)
    character(*), intent(in) :: subject
    if (stat /= SLAR_OK) call fail(subject//': '//message)
  end subroutine

  subroutine refuse(name, value, rule)
    character(*), intent(in) :: name, rule
    real(dp), intent(in) :: value
    write (message, '(2a, g0.6, 1x, a)') name, ' = ', value, rule
    call fail(message)
  end subroutine
end program
