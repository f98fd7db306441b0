! One beam of electrons on each MPI rank, coupled through the field. Two ranks give the two-stream
! instability: mpiexec -n 2 ./mpi_beams
module shared_field
  use mpi
  use slar
  implicit none
  integer, parameter :: dp = slar_real
  real(dp), parameter :: pi = acos(-1.0_dp)

  type, extends(slar_field) :: global_poisson
    integer :: communicator
    real(dp) :: length
  contains
    procedure :: evaluate => solve
  end type
contains
  ! The library calls this in the same pattern on every rank, so it may hold a collective.
  subroutine solve(self, t, charge_density, e, stat)
    class(global_poisson), intent(inout) :: self
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    real(dp) :: total(size(e)), angle(size(e))
    integer :: n, mode, i
    ! Poisson's equation does not involve the time; this marks it as used.
    associate (unused => t); end associate
    n = size(e)
    call MPI_Allreduce(charge_density, total, n, MPI_DOUBLE_PRECISION, MPI_SUM, self%communicator, stat)

    ! E_x = total less its mean, by Fourier series. A real code would call its FFT.
    e = 0
    do mode = 1, (n - 1)/2
      angle = [(2*pi*mode*i/n, i = 1, n)]
      e = e + (sum(total*cos(angle))*sin(angle) - sum(total*sin(angle))*cos(angle))*self%length/(pi*mode*n)
    end do
  end subroutine
end module

program mpi_beams
  use shared_field
  implicit none
  integer, parameter :: nx = 64, nv = 256
  real(dp), parameter :: k = 0.2_dp
  type(slar_axis), parameter :: x = slar_axis(0, 2*pi/k, nx, SLAR_PERIODIC), v = slar_axis(-10, 10, nv, SLAR_ZERO)
  type(global_poisson), target :: poisson
  type(slar_solver) :: solver
  real(dp) :: drift, ripple(nx, 1), maxwellian(nv, 1), energy
  integer :: me, ranks, t, ierror

  call MPI_Init(ierror)
  call MPI_Comm_rank(MPI_COMM_WORLD, me, ierror)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierror)
  poisson%communicator = MPI_COMM_WORLD
  poisson%length = x%hi - x%lo

  drift = 4.8_dp*(me - (ranks - 1)/2.0_dp)/max(ranks - 1, 1)
  ripple(:, 1) = 1 + 0.001_dp*cos(k*slar_points(x))
  maxwellian(:, 1) = exp(-(slar_points(v) - drift)**2/2)/sqrt(2*pi)
  call slar_vlasov_create(solver, x)
  call slar_vlasov_add_species(solver, v, charge=-1.0_dp, mass=1.0_dp)
  call slar_vlasov_set_field_solver(solver, poisson)
  call slar_init_factors(solver, ripple, [1.0_dp/ranks], maxwellian)

  if (me == 0) print '(a)', 't,field_l2'
  do t = 1, 20
    call slar_advance(solver, real(t, dp), 0.1_dp)
    ! This solves for the field too, so every rank must call it.
    call slar_get_diagnostic(solver, SLAR_DIAG_FIELD_ENERGY, energy)
    if (me == 0) print '(i0, ",", es16.10)', t, sqrt(2*energy)
  end do
  call slar_destroy(solver)
  call MPI_Finalize(ierror)
end program
