! The twin of same_bits_nd.c, with arrays of natural rank and ghost cells.
module twin_nd
  use slar
  implicit none
  integer, parameter :: dp = slar_real
contains
  subroutine profile(x, y, f, stat)
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    integer :: n
    n = size(f)
    f = 1/((1 + (y(:n)*y(:n) + y(n + 1:)*y(n + 1:))) + (x(:n)*x(:n)/8 + x(n + 1:)*x(n + 1:)/16))
    f = (f*f)*(f*f)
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

program same_bits_nd
  use twin_nd
  implicit none
  type(slar_solver) :: solver
  real(dp) :: f(0:9, 0:8, 12, 11), e(0:9, 7, 3), b(8, 7, 3)
  integer :: i, unit
  e = 0
  b = 0
  b(:, :, 3) = reshape([(i/64.0_dp, i=1, 8*7)], [8, 7])
  e(1:8, :, 2) = b(:, :, 3)
  call slar_vlasov_create_nd(solver, [slar_axis(-4, 4, 8, SLAR_PERIODIC), slar_axis(-3, 4, 7, SLAR_PERIODIC)])
  call slar_vlasov_add_species_nd(solver, [slar_axis(-6, 6, 12, SLAR_ZERO), slar_axis(-5, 6, 11, SLAR_ZERO)], &
                                  -1.0_dp, 2.0_dp)
  call slar_vlasov_set_drive(solver, drive)
  call slar_vlasov_set_magnetic_field(solver, b)
  call slar_init_profile(solver, profile)
  call slar_advance(solver, 0.25_dp, 0.125_dp)
  call slar_vlasov_drift(solver, 0.125_dp)
  call slar_vlasov_kick(solver, 0.125_dp, e(1:8, :, :), b)
  call slar_get_dense(solver, f(1:8, 1:7, :, :))
  call slar_vlasov_get_field(solver, e(1:8, :, :2))
  call slar_destroy(solver)
  open (newunit=unit, file='bits.dat', access='stream', status='new')
  write (unit) f(1:8, 1:7, :, :), e(1:8, :, :2)
  close (unit)
end program
