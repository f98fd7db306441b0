! The parts of the tutorial's code that stay its own: the grid, the initial state and the Poisson solver.
! The problem is weak Landau damping of electrons. The plasma frequency and the thermal speed are 1.
module host
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  integer, parameter :: nx = 32, nv = 128, steps = 200
  real(dp), parameter :: pi = acos(-1.0_dp), length = 4*pi, v_max = 6, dt = 0.1_dp
  real(dp), parameter :: dx = length/nx, dv = 2*v_max/nv, charge = -1, mass = 1
contains
  ! Grid points are the centres of cells.
  elemental real(dp) function x_at(i)
    integer, intent(in) :: i
    x_at = (i - 0.5_dp)*dx
  end function

  elemental real(dp) function v_at(j)
    integer, intent(in) :: j
    v_at = -v_max + (j - 0.5_dp)*dv
  end function

  subroutine initial_state(f)
    real(dp), intent(out) :: f(nx, nv)
    integer :: i, j
    do j = 1, nv
      do i = 1, nx
        f(i, j) = (1 + 0.01_dp*cos(x_at(i)/2))*exp(-v_at(j)**2/2)/sqrt(2*pi)
      end do
    end do
  end subroutine

  ! Solves dE/dx = rho less its mean, one Fourier mode at a time. A real code would call its FFT.
  subroutine poisson(rho, e)
    real(dp), intent(in) :: rho(nx)
    real(dp), intent(out) :: e(nx)
    real(dp) :: k, cosine(nx), sine(nx)
    integer :: mode, i
    e = 0
    do mode = 1, nx/2 - 1
      k = 2*pi*mode/length
      cosine = cos(k*x_at([(i, i=1, nx)]))
      sine = sin(k*x_at([(i, i=1, nx)]))
      e = e + 2*(sum(rho*cosine)*sine - sum(rho*sine)*cosine)/(k*nx)
    end do
  end subroutine

  ! Prints the time, and the root of the integral of E^2.
  subroutine report(step, e)
    integer, intent(in) :: step
    real(dp), intent(in) :: e(nx)
    print '(f5.1, es14.5)', step*dt, sqrt(sum(e**2)*dx)
  end subroutine
end module
