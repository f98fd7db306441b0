! A flow that depends on f: the 2D Euler equations, or the guiding-centre model, on a periodic square.
! f is the vorticity. The host solves -laplace(psi) = f, and holds the velocity (psi_y, -psi_x) + wind as arrays.
! The program compares two ways to step: on a lattice of vortices that the wind carries, which is an exact solution,
! and on shear layers that roll up, which should keep their energy.
module gridded_flow
  use slar
  implicit none
  integer, parameter :: dp = slar_real, n = 48
  real(dp), parameter :: pi = acos(-1.0_dp), h = 2*pi/n
  type(slar_axis), parameter :: axis = slar_axis(0, 2*pi, n, SLAR_PERIODIC)
  real(dp) :: wind = 0

  ! The velocity's two components at the grid points, at the start of a step and at its end.
  type, extends(slar_velocity) :: flow_arrays
    real(dp) :: t_start = 0, dt = 1, at_start(n, n, 2), at_end(n, n, 2)
  contains
    procedure :: evaluate => interpolate
  end type
contains
  ! Linear in time, and cubic along x and y.
  subroutine interpolate(self, t, x, y, a, b, stat)
    class(flow_arrays), intent(inout) :: self
    real(dp), intent(in) :: t, x(:), y(:)
    real(dp), intent(out) :: a(:), b(:)
    integer, intent(out) :: stat
    real(dp) :: late, wx(4), wy(4), u(2)
    integer :: p, i(4), j(4), k, l
    late = (t - self%t_start)/self%dt
    do p = 1, size(x)
      call cubic_stencil(x(p), i, wx)
      call cubic_stencil(y(p), j, wy)
      u = 0
      do l = 1, 4
        do k = 1, 4
          u = u + wx(k)*wy(l)*((1 - late)*self%at_start(i(k), j(l), :) + late*self%at_end(i(k), j(l), :))
        end do
      end do
      a(p) = u(1)
      b(p) = u(2)
    end do
    stat = 0
  end subroutine

  ! The four grid points round x, and their Lagrange weights. Point i is at (i - 1/2) h.
  pure subroutine cubic_stencil(x, points, weights)
    real(dp), intent(in) :: x
    integer, intent(out) :: points(4)
    real(dp), intent(out) :: weights(4)
    real(dp) :: s
    integer :: left
    left = floor(x/h + 0.5_dp)
    s = x/h + 0.5_dp - left
    points = 1 + modulo(left + [-2, -1, 0, 1], n)
    weights = [-s*(s - 1)*(s - 2)/6, (s + 1)*(s - 1)*(s - 2)/2, -(s + 1)*s*(s - 2)/2, (s + 1)*s*(s - 1)/6]
  end subroutine

  ! The velocity of the solver's present f, by Fourier series. A real code would call its FFT.
  function velocity_of(solver) result(u)
    type(slar_solver), intent(in) :: solver
    real(dp) :: u(n, n, 2), f(n, n), kx(n, n), ky(n, n)
    complex(dp), parameter :: i = (0, 1)
    complex(dp) :: waves(n, n), psi(n, n)
    integer :: m
    kx = spread([(m - n/2, m=1, n)], 2, n)
    ky = transpose(kx)
    ! waves(p, m) is mode m at point p. The mean of f drives no flow, whatever it is divided by.
    waves = exp(i*ky*spread(slar_points(axis), 2, n))
    call slar_get_dense(solver, f)
    psi = matmul(conjg(transpose(waves)), matmul(f, conjg(waves)))/(n**2*max(kx**2 + ky**2, 1.0_dp))
    u(:, :, 1) = real(matmul(waves, matmul(i*ky*psi, transpose(waves)))) + wind
    u(:, :, 2) = real(matmul(waves, matmul(-i*kx*psi, transpose(waves))))
  end function

  ! First order: the velocity of the step's start serves for the whole step.
  subroutine frozen_step(solver, flow, dt)
    type(slar_solver), intent(in) :: solver
    type(flow_arrays), intent(inout), target :: flow
    real(dp), intent(in) :: dt
    call slar_get_time(solver, flow%t_start)
    flow%dt = dt
    flow%at_start = velocity_of(solver)
    flow%at_end = flow%at_start
    call slar_step(solver, dt)
  end subroutine

  ! Second order: a frozen step predicts the velocity at the end, and the step is then taken again.
  subroutine corrected_step(solver, flow, dt)
    use, intrinsic :: iso_fortran_env, only: int8, int64
    type(slar_solver), intent(in) :: solver
    type(flow_arrays), intent(inout), target :: flow
    real(dp), intent(in) :: dt
    integer(int8), allocatable :: saved(:)
    integer(int64) :: bytes
    call slar_checkpoint_size(solver, bytes)
    allocate (saved(bytes))
    call slar_save_buffer(solver, saved)
    call frozen_step(solver, flow, dt)
    flow%at_end = velocity_of(solver)
    call slar_restore_buffer(solver, saved)
    call slar_step(solver, dt)
  end subroutine
end module

program vortices
  use gridded_flow
  use results, only: compare
  implicit none
  real(dp), parameter :: t_end = 2
  integer, parameter :: steps(3) = [5, 10, 20]
  real(dp) :: frozen(3), corrected(3)
  integer :: run

  print '(a, f7.1, a)', 'Energy gained by t = 40, frozen:   ', 100*energy_gain(frozen_step), '%'
  print '(a, f7.1, a)', 'Energy gained by t = 40, corrected:', 100*energy_gain(corrected_step), '%'

  wind = 1
  print '(a)', '   dt  error, frozen  error, corrected'
  do run = 1, size(steps)
    frozen(run) = largest_error(frozen_step, steps(run))
    corrected(run) = largest_error(corrected_step, steps(run))
    print '(f5.2, es15.1, es18.1)', t_end/steps(run), frozen(run), corrected(run)
  end do
  call compare('Order, frozen', log(frozen(2)/frozen(3))/log(2.0_dp), 1.0_dp, 0.1_dp)
  call compare('Order, corrected', log(corrected(2)/corrected(3))/log(2.0_dp), 2.0_dp, 0.1_dp)
contains
  real(dp) function energy_gain(take_step)
    procedure(frozen_step) :: take_step
    real(dp), parameter :: dt = 0.5_dp, duration = 40
    type(flow_arrays), allocatable, target :: flow
    type(slar_solver) :: solver
    real(dp) :: first
    integer :: step
    allocate (flow)
    call slar_advection_create(solver, axis, axis, flow)
    call slar_init_dense(solver, spread(0.02_dp*cos(slar_points(axis)), 2, n) + spread(sin(2*slar_points(axis)), 1, n))
    first = sum(velocity_of(solver)**2)
    do step = 1, nint(duration/dt)
      call take_step(solver, flow, dt)
    end do
    energy_gain = sum(velocity_of(solver)**2)/first - 1
    call slar_destroy(solver)
  end function

  real(dp) function largest_error(take_step, count)
    procedure(frozen_step) :: take_step
    integer, intent(in) :: count
    type(flow_arrays), allocatable, target :: flow
    type(slar_solver) :: solver
    real(dp) :: f(n, n)
    integer :: step
    allocate (flow)
    call slar_advection_create(solver, axis, axis, flow)
    call slar_init_dense(solver, exact(0.0_dp))
    do step = 1, count
      call take_step(solver, flow, t_end/count)
    end do
    call slar_get_dense(solver, f)
    call slar_destroy(solver)
    largest_error = maxval(abs(f - exact(t_end)))
  end function

  function exact(t) result(f)
    real(dp), intent(in) :: t
    real(dp) :: f(n, n)
    f = spread(sin(slar_points(axis) - wind*t), 2, n)*spread(sin(slar_points(axis)), 1, n)
  end function
end program
