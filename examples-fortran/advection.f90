! A swirl winds up a cosine bell and then unwinds it, so after one period the error is known.
module swirl_flow
  use slar
  implicit none
  integer, parameter :: dp = slar_real
  real(dp), parameter :: pi = acos(-1.0_dp)

  ! A callback with data of its own extends one of the library's types.
  type, extends(slar_velocity) :: swirl
    real(dp) :: period
  contains
    procedure :: evaluate => swirl_velocity
  end type
contains
  subroutine swirl_velocity(self, t, x, y, a, b, stat)
    class(swirl), intent(inout) :: self
    real(dp), intent(in) :: t, x(:), y(:)
    real(dp), intent(out) :: a(:), b(:)
    integer, intent(out) :: stat
    real(dp) :: strength
    strength = pi*cos(pi*t/self%period)
    a = -strength*cos(x/2)**2*sin(y)
    b = strength*sin(x)*cos(y/2)**2
    stat = 0
  end subroutine

  ! A callback without data is a plain procedure.
  subroutine bell(x, y, f, stat)
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    real(dp), parameter :: radius = 0.3_dp*pi
    f = radius*cos(pi/2*min(hypot(x - radius, y)/radius, 1.0_dp))**6
    stat = 0
  end subroutine
end module

program advection
  use swirl_flow
  implicit none
  integer, parameter :: n = 256
  type(slar_axis), parameter :: axis = slar_axis(-pi, pi, n, SLAR_ZERO)
  type(swirl), target :: flow
  type(slar_solver) :: solver
  real(dp), allocatable :: first(:, :), last(:, :)
  real(dp) :: dt, error
  integer :: quarter, rank

  allocate (first(n, n), last(n, n))
  flow%period = 1.5_dp
  call slar_advection_create(solver, axis, axis, flow)
  call slar_init_profile(solver, bell)
  call slar_get_dense(solver, first)

  call slar_cfl_step(solver, 10.0_dp, dt)
  do quarter = 1, 4
    call slar_advance(solver, quarter*flow%period/4, dt)
    call slar_get_rank(solver, rank)
    print '(a, f6.3, a, i0)', 't =', quarter*flow%period/4, '  rank ', rank
  end do

  call slar_get_dense(solver, last)
  call slar_destroy(solver)
  error = sum(abs(last - first))/n**2
  print '(a, es9.2)', 'mean error after one period:', error
  if (.not. error < 1e-5_dp) error stop 'the bell did not come back'
end program
