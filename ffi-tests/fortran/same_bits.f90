! The twin of same_bits.c.
module twin
  use slar
  implicit none
  integer, parameter :: dp = slar_real
contains
  subroutine profile(x, y, f, stat)
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    f = 1/((1 + y*y) + x*x/8)
    f = (f*f)*(f*f)
    stat = 0
  end subroutine

  subroutine velocity(t, x, y, a, b, stat)
    real(dp), intent(in) :: t, x(:), y(:)
    real(dp), intent(out) :: a(:), b(:)
    integer, intent(out) :: stat
    a = t - y
    b = x
    stat = 0
  end subroutine

  subroutine field(t, rho, e, stat)
    real(dp), intent(in) :: t, rho(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    e = (cshift(rho, -1) - cshift(rho, 1))*(1 + t)
    stat = 0
  end subroutine

  subroutine drive(t, x, e, stat)
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    e = t/(4 + x*x)
    stat = 0
  end subroutine
end module

program same_bits
  use twin
  implicit none
  type(slar_axis), parameter :: x = slar_axis(-4, 4, 32, SLAR_PERIODIC), y = slar_axis(-6, 6, 48, SLAR_ZERO)
  type(slar_solver) :: solvers(2)
  real(dp) :: f(32, 48, 2), e(32)
  integer :: i, unit

  call slar_advection_create(solvers(1), x, y, velocity)
  call slar_vlasov_create(solvers(2), x)
  call slar_vlasov_add_species(solvers(2), y, -1.0_dp, 2.0_dp)
  call slar_vlasov_set_field_solver(solvers(2), field)
  call slar_vlasov_set_drive(solvers(2), drive)
  do i = 1, 2
    call slar_set_seed(solvers(i), 7)
    call slar_init_profile(solvers(i), profile)
    call slar_advance(solvers(i), 0.5_dp, 0.125_dp)
    call slar_get_dense(solvers(i), f(:, :, i))
  end do
  call slar_vlasov_get_field(solvers(2), e)
  if (.not. (all(maxval(maxval(f, 1), 1) > 0.5_dp) .and. maxval(e) > 0.01_dp)) error stop 'the result is trivial'
  open (newunit=unit, file='bits.dat', access='stream', status='new')
  write (unit) f, e
  close (unit)
end program
