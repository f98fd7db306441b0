! An isolated beam drifts, spreads under its own charge and leaves the box. The built-in field solver is
! periodic, so a zero boundary in x needs the host's.
module isolated_beam
  use slar
  implicit none
  integer, parameter :: dp = slar_real

  type, extends(slar_field) :: gauss_law
    real(dp) :: dx
  contains
    procedure :: evaluate => open_field
  end type
contains
  ! With no charge outside the box, E is half of the charge on the left less half of that on the right.
  subroutine open_field(self, t, charge_density, e, stat)
    class(gauss_law), intent(inout) :: self
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    real(dp) :: at_face
    integer :: i
    ! Gauss's law does not involve the time; this marks it as used.
    associate (unused => t); end associate
    at_face = -self%dx*sum(charge_density)/2
    do i = 1, size(e)
      e(i) = at_face + self%dx*charge_density(i)/2
      at_face = at_face + self%dx*charge_density(i)
    end do
    stat = 0
  end subroutine

  subroutine bunch(x, v, f, stat)
    real(dp), intent(in) :: x(:), v(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    f = 0.1_dp*exp(-x**2/2 - 2*(v - 1)**2)
    stat = 0
  end subroutine
end module

program beam
  use isolated_beam
  implicit none
  type(slar_axis), parameter :: x = slar_axis(-10, 10, 256, SLAR_ZERO)
  type(gauss_law), target :: field
  type(slar_solver) :: solver
  real(dp) :: first, inside, lost
  integer :: t

  field%dx = (x%hi - x%lo)/x%n
  call slar_vlasov_create(solver, x)
  call slar_vlasov_add_species(solver, slar_axis(-5, 7, 256, SLAR_ZERO), charge=1.0_dp, mass=1.0_dp)
  call slar_vlasov_set_field_solver(solver, field)
  call slar_init_profile(solver, bunch)
  call slar_get_diagnostic(solver, SLAR_DIAG_MASS, first)

  print '(a)', '  t  mass inside    mass lost  budget error'
  do t = 1, 8
    call slar_advance(solver, real(t, dp), 0.1_dp)
    call slar_get_diagnostic(solver, SLAR_DIAG_MASS, inside)
    call slar_get_diagnostic(solver, SLAR_DIAG_MASS_LOST, lost)
    print '(i3, 2es13.4, es14.1)', t, inside, lost, (inside + lost)/first - 1
  end do
  call slar_destroy(solver)
  if (.not. (lost > first/10 .and. abs(inside + lost - first) < 1e-12_dp*first)) then
    error stop 'the mass budget does not close'
  end if
end program
