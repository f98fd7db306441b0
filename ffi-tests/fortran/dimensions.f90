! Handles with several axes: arrays of natural rank, flattened, and as sections, against sums over the grid.
module phase_space
  use checks
  implicit none
  integer, parameter :: n1 = 8, n2 = 7, m1 = 12, m2 = 11, m3 = 14, rows = n1*n2, columns = m1*m2*m3
  real(dp), parameter :: ghost = -7, tight = 1e-12_dp
  type(slar_axis), parameter :: space(2) = [slar_axis(0, 2*pi, n1, SLAR_PERIODIC), slar_axis(0, 4*pi, n2, SLAR_PERIODIC)]
  type(slar_axis), parameter :: velocities(3) = [slar_axis(-6, 6, m1, SLAR_ZERO), slar_axis(-5, 6, m2, SLAR_ZERO), &
                                                 slar_axis(-7, 7, m3, SLAR_ZERO)]

  type, extends(slar_profile) :: scaled_profile
    real(dp) :: factor = 2
  contains
    procedure :: evaluate => scaled_values
  end type
  type, extends(slar_field) :: scaled_field
    real(dp) :: factor = 2
  contains
    procedure :: evaluate => scaled_closure
  end type
  type, extends(slar_drive) :: scaled_drive
    real(dp) :: factor = 2
  contains
    procedure :: evaluate => scaled_push
  end type
contains
  ! Symmetric in no two indices, and with cells of volume 1 in velocity.
  elemental real(dp) function wave(x, y, vx, vy, vz)
    real(dp), intent(in) :: x, y, vx, vy, vz
    wave = (1 + 0.1_dp*cos(x) + 0.2_dp*sin(y/2) + 0.01_dp*vz*sin(x))*exp(-((vx - 0.3_dp)**2 + (vy - 0.5_dp)**2 + vz**2)/2)
  end function

  subroutine profile(x, y, f, stat)
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    integer :: n
    n = size(f)
    stat = merge(0, 1, size(x) == 2*n .and. size(y) == 3*n)
    f = wave(x(:n), x(n + 1:), y(:n), y(n + 1:2*n), y(2*n + 1:))
  end subroutine

  subroutine closure(t, charge_density, e, stat)
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    stat = merge(0, 1, size(charge_density) == rows .and. size(e) == 2*rows)
    e = [charge_density, -3*charge_density]*(1 + t)
  end subroutine

  subroutine no_field(t, charge_density, e, stat)
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    stat = merge(0, 1, t >= 0 .and. size(e) == 2*size(charge_density))
    e = 0
  end subroutine

  ! A uniform field (0.1, -0.2), which also checks that the second half of x holds y.
  subroutine push(t, x, e, stat)
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    stat = merge(0, 1, t >= 0 .and. size(x) == 2*rows .and. size(e) == 2*rows .and. x(size(x)) > 2*pi)
    e(:rows) = 0.1_dp
    e(rows + 1:) = -0.2_dp
  end subroutine

  subroutine scaled_values(self, x, y, f, stat)
    class(scaled_profile), intent(inout) :: self
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(out) :: f(:)
    integer, intent(out) :: stat
    call profile(x, y, f, stat)
    f = self%factor*f
  end subroutine

  subroutine scaled_closure(self, t, charge_density, e, stat)
    class(scaled_field), intent(inout) :: self
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    call closure(t, charge_density, e, stat)
    e = self%factor*e
  end subroutine

  subroutine scaled_push(self, t, x, e, stat)
    class(scaled_drive), intent(inout) :: self
    real(dp), intent(in) :: t, x(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    call push(t, x, e, stat)
    e = self%factor*e
  end subroutine
end module

program dimensions
  use phase_space
  implicit none
  type(slar_solver) :: solver
  real(dp), allocatable :: exact(:, :, :, :, :), f(:, :, :, :, :)
  real(dp) :: x(n1), y(n2), v(m1, m2, m3, 3), density(n1, n2), flux(n1, n2, 3)
  integer :: stat, i, j, c

  x = slar_points(space(1))
  y = slar_points(space(2))
  v(:, :, :, 1) = spread(spread(slar_points(velocities(1)), 2, m2), 3, m3)
  v(:, :, :, 2) = spread(spread(slar_points(velocities(2)), 1, m1), 3, m3)
  v(:, :, :, 3) = spread(spread(slar_points(velocities(3)), 1, m2), 1, m1)
  allocate (exact(n1, n2, m1, m2, m3), f(n1, n2, m1, m2, m3))
  do j = 1, n2
    do i = 1, n1
      exact(i, j, :, :, :) = wave(x(i), y(j), v(:, :, :, 1), v(:, :, :, 2), v(:, :, :, 3))
      density(i, j) = sum(exact(i, j, :, :, :))
      flux(i, j, :) = [(sum(v(:, :, :, c)*exact(i, j, :, :, :)), c=1, 3)]
    end do
  end do

  call axes()
  call dense()
  call factors()
  call moments()
  call point_values()
  call callbacks()
  call magnetic_field()
  call parts_of_a_step()
  call maxwellian()
  call slar_destroy(solver)
  call rank_six()
  deallocate (exact, f)
contains
  subroutine check_state(expected, what)
    real(dp), intent(in) :: expected(:, :, :, :, :)
    character(*), intent(in) :: what
    call slar_get_dense(solver, f)
    call check(all(abs(f - expected) < tight), what)
  end subroutine

  subroutine axes()
    type(slar_axis), allocatable :: read_x(:), read_v(:)
    call slar_vlasov_create_nd(solver, [space, space], stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_vlasov_create_nd: size(x) = 4')
    call slar_vlasov_create_nd(solver, space)
    call slar_get_axes_nd(solver, read_x)
    call check(all(read_x%n == [n1, n2]), 'space, before there is a species')
    call slar_vlasov_add_species_nd(solver, velocities, 1.0_dp, 1.0_dp)
    call slar_get_axes_nd(solver, y=read_v)
    call check(all(read_v%n == [m1, m2, m3]) .and. all(same(read_v%lo, velocities%lo)), 'velocity')
    call slar_get_axes(solver, read_x(1), stat=stat)
    call check_refused(stat, SLAR_ERROR_STATE, 'slar_get_axes_nd')
  end subroutine

  subroutine dense()
    real(dp), allocatable :: padded(:, :, :, :, :), pair(:, :, :, :, :, :), matrix(:, :)
    allocate (padded(0:n1 + 1, 0:n2 + 1, m1, 0:m2, m3), pair(2, n1, n2, m1, m2, m3), matrix(rows, columns), source=ghost)
    call slar_init_dense(solver, exact)
    call slar_get_dense(solver, matrix)
    call slar_get_dense(solver, padded(1:n1, 1:n2, :, 1:, :))
    call slar_get_dense(solver, pair(2, :, :, :, :, :))
    call check(all(abs(matrix - reshape(exact, shape(matrix))) < tight), 'flattened')
    call check(all(abs(padded(1:n1, 1:n2, :, 1:, :) - exact) < tight), 'ghost cells')
    call check(all(abs(pair(2, :, :, :, :, :) - exact) < tight), 'strided')
    call check(count(same(padded, ghost)) == size(padded) - size(exact), 'ghosts untouched')
    call check(all(same(pair(1, :, :, :, :, :), ghost)), 'gaps untouched')
    call slar_init_dense(solver, 2*matrix)
    call check_state(2*exact, 'flattened, in')
    call slar_init_dense(solver, padded(1:n1, 1:n2, :, 1:, :))
    call check_state(exact, 'ghost cells, in')

    call slar_init_dense(solver, padded(1:n1, 1:n2, :, :, :), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(f, 4) = 12, but its shape must be (8, 7, 12, 11, 14)')
    call slar_init_dense(solver, reshape(exact, [n2, n1, m1, m2, m3]), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_init_dense: size(f, 1) = 7')
    call slar_get_dense(solver, pair, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_get_dense: f has rank 6')
  end subroutine

  subroutine factors()
    real(dp) :: u(n1, n2, 4), sigma(4), w(m1, m2, m3, 4)
    integer :: rank
    call slar_get_rank(solver, rank)
    call slar_get_factors(solver, u, sigma, w)
    call slar_init_factors(solver, u(:, :, :rank), 2*sigma(:rank), w(:, :, :, :rank))
    call check_state(2*exact, 'factors of natural rank')
    call slar_init_factors(solver, reshape(u, [rows, rank]), sigma(:rank), reshape(w, [columns, rank]))
    call check_state(exact, 'flattened factors')
  end subroutine

  subroutine moments()
    real(dp) :: n(n1, n2), j(n1, n2, 3), energy(n1, n2), flat(rows, 3), long(3*rows), e(n1, n2, 2), level
    call slar_vlasov_get_moments(solver, n, j, energy)
    call check(all(abs(n - density) < tight) .and. all(abs(j - flux) < tight), 'moments')
    call slar_vlasov_integrate(solver, sum(v**2, 4)/2, n)
    call check(all(abs(n - energy) < tight) .and. abs(n(2, 3) - sum(sum(v**2, 4)*exact(2, 3, :, :, :))/2) < tight, 'energy')
    j = ghost
    call slar_vlasov_get_moments(solver, energy=j(:, :, 1))
    call check(all(same(j(:, :, 1), energy)), 'the energy alone')
    call slar_vlasov_get_moments(solver, flux=j(n1:1:-1, :, :))
    call slar_vlasov_get_moments(solver, flux=flat)
    call slar_vlasov_get_moments(solver, flux=long)
    call check(all(abs(j(n1:1:-1, :, :) - flux) < tight), 'the flux alone, reversed')
    call check(all(abs([flat] - [flux]) < tight) .and. all(same(long, [flat])), 'the flux, flattened')
    call slar_vlasov_get_moments(solver, flux=e, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(flux, 3) = 2, but its shape must be (8, 7, 3)')

    ! div E = level (0.1 cos x + 0.2 sin(y/2)).
    level = sum(density)/rows
    call slar_vlasov_get_field(solver, e)
    call check(all(abs(e(:, :, 1) - spread(0.1_dp*level*sin(x), 2, n2)) < tight), 'E along x')
    call check(all(abs(e(:, :, 2) + spread(0.4_dp*level*cos(y/2), 1, n1)) < tight), 'E along y')
    call slar_vlasov_get_potential(solver, n)
    call check(all(abs(n/level - spread(0.1_dp*cos(x), 2, n2) - spread(0.8_dp*sin(y/2), 1, n1)) < tight), 'potential')
  end subroutine

  subroutine point_values()
    real(dp) :: places(2, 2), speeds(2, 3), values(2), expected(2), table(2, 1)
    places = reshape([x(2), x(5), y(3), y(7)], [2, 2])
    speeds(1, :) = v(6, 5, 4, :)
    speeds(2, :) = v(7, 6, 6, :)
    expected = [exact(2, 3, 6, 5, 4), exact(5, 7, 7, 6, 6)]
    call slar_evaluate(solver, places, speeds, values)
    call check(all(abs(values - expected) < tight), 'points as rows')
    values = ghost
    call slar_evaluate(solver, [places], [speeds], values)
    call check(all(abs(values - expected) < tight), 'one component after another')
    call slar_evaluate_grid(solver, places, speeds(2:, :), table)
    call check(all(abs(table(:, 1) - [exact(2, 3, 7, 6, 6), expected(2)]) < tight), 'a grid of points')
    call slar_evaluate_grid(solver, places, speeds, table, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_evaluate_grid: size(f, 2) = 1')
    call slar_evaluate(solver, places, places, values, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_evaluate: size(y, 2) = 2')
  end subroutine

  ! The change of the mean velocity since the state was set.
  function acceleration() result(change)
    real(dp) :: change(3), now(n1, n2, 3)
    call slar_vlasov_get_moments(solver, flux=now)
    change = sum(sum(now - flux, 1), 1)/sum(density)
  end function

  subroutine callbacks()
    type(scaled_profile) :: twice
    type(scaled_field), target :: field
    type(scaled_drive), target :: drive
    real(dp) :: e(n1, n2, 2)
    call slar_init_profile(solver, twice)
    call check_state(2*exact, 'a profile object')
    call slar_init_profile(solver, profile)
    call check_state(exact, 'a profile')
    call slar_vlasov_set_field_solver(solver, closure)
    call slar_vlasov_get_field(solver, e)
    call check(all(abs([e] - [density, -3*density]) < 10*tight), 'a field solver')
    call slar_vlasov_set_field_solver(solver, field)
    call slar_vlasov_get_field(solver, e)
    call check(all(abs([e] - [2*density, -6*density]) < 10*tight), 'a field object')

    call slar_vlasov_set_field_solver(solver, no_field)
    call slar_vlasov_set_drive(solver, push)
    call slar_step(solver, 0.1_dp)
    call check(all(abs(acceleration() - [0.01_dp, -0.02_dp, 0.0_dp]) < 1e-4_dp), 'a drive')
    call slar_vlasov_set_drive(solver, drive)
    call slar_step(solver, 0.1_dp)
    call check(all(abs(acceleration() - [0.03_dp, -0.06_dp, 0.0_dp]) < 1e-4_dp), 'a drive object')
    call slar_vlasov_clear_drive(solver)
  end subroutine

  subroutine magnetic_field()
    real(dp) :: b(0:n1 + 1, n2, 3), back(rows, 3)
    b(1:n1, :, :) = flux
    call slar_vlasov_set_magnetic_field(solver, b(1:n1, :, :))
    call slar_vlasov_get_magnetic_field(solver, back)
    call check(all(same([back], [flux])), 'B')
    call slar_vlasov_set_magnetic_field(solver, b, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_vlasov_set_magnetic_field: size(b, 1) = 10')
    call slar_vlasov_set_magnetic_field(solver)
    call slar_vlasov_get_magnetic_field(solver, back)
    call check(all(abs(back) <= 0), 'no B')
  end subroutine

  subroutine parts_of_a_step()
    real(dp), parameter :: angle = 0.1_dp
    real(dp) :: uniform(n1, n2, 3), mean(3), turned(3), start, t
    uniform = 0
    uniform(:, :, 3) = 1
    call slar_init_dense(solver, exact)
    call slar_vlasov_kick(solver, angle, uniform)
    call check(all(abs(acceleration() - [0.0_dp, 0.0_dp, angle]) < 1e-4_dp), 'a kick by E')
    ! B along z turns a positive charge clockwise.
    mean = sum(sum(flux, 1), 1)/sum(density)
    turned = [mean(1)*cos(angle) + mean(2)*sin(angle), mean(2)*cos(angle) - mean(1)*sin(angle), mean(3)]
    call slar_init_dense(solver, exact)
    call slar_vlasov_kick(solver, angle, b=uniform)
    call check(all(abs(acceleration() - (turned - mean)) < 1e-4_dp), 'a kick by B')
    call slar_vlasov_kick(solver, -angle, reshape(uniform, [rows, 3]), reshape(uniform, [rows, 3]))
    call check(all(abs(acceleration() - [0.0_dp, 0.0_dp, -angle]) < 1e-4_dp), 'a kick by both, backward')
    call slar_get_time(solver, start)
    call slar_vlasov_drift(solver, 0.25_dp)
    call slar_get_time(solver, t)
    call check(abs(t - start - 0.25_dp) < tight, 'a drift')
  end subroutine

  subroutine maxwellian()
    real(dp) :: velocity(n1, n2, 3), thermal_speed(n1, n2, 3), n(n1, n2), j(n1, n2, 3)
    velocity = flux/spread(density, 3, 3)
    thermal_speed = 1
    call slar_vlasov_init_maxwellian(solver, density, velocity, thermal_speed)
    call slar_vlasov_get_moments(solver, n, j)
    call check(all(abs(n/density - 1) < 1e-5_dp) .and. all(abs(j/spread(n, 3, 3) - velocity) < 1e-4_dp), 'a Maxwellian')
    call slar_vlasov_init_maxwellian(solver, [density], thermal_speed=[thermal_speed])
    call slar_vlasov_get_moments(solver, n, j)
    call check(all(abs(n/density - 1) < 1e-5_dp) .and. all(abs(j/spread(n, 3, 3)) < 1e-4_dp), 'a Maxwellian at rest')
  end subroutine

  subroutine rank_six()
    real(dp), allocatable :: g(:, :, :, :, :, :), back(:, :, :, :, :, :)
    real(dp) :: n(5, 6, 7), e(5, 6, 7, 3), b(3, 5, 6, 7)
    integer :: k
    allocate (g(5, 6, 7, 7, 6, 5), back(0:5, 6, 7, 7, 6, 5))
    call random_number(g)
    call slar_vlasov_create_nd(solver, [(slar_axis(0, 1, k, SLAR_PERIODIC), k=5, 7)])
    call slar_vlasov_add_species_nd(solver, [(slar_axis(0, k, k, SLAR_ZERO), k=7, 5, -1)], 1.0_dp, 1.0_dp)
    call slar_vlasov_set_storage(solver, SLAR_STORAGE_FULL)
    call slar_init_dense(solver, g)
    call slar_get_dense(solver, back(1:, :, :, :, :, :))
    call check(all(same(back(1:, :, :, :, :, :), g)), 'rank 6')
    call slar_vlasov_get_moments(solver, n, e)
    call check(all(abs(n - sum(sum(sum(g, 6), 5), 4)) < tight), 'the density in three dimensions')
    call slar_vlasov_get_field(solver, e)
    call slar_vlasov_set_magnetic_field(solver, b, stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(b, 1) = 3, but its shape must be (5, 6, 7, 3)')
    call slar_destroy(solver)
  end subroutine
end program
