! Walls, sources, collisions and the choice of scheme, through the module.
program walls
  use checks
  implicit none
  integer, parameter :: lo = 0, hi = 1
  real(dp), parameter :: dt = 0.01_dp
  type(slar_solver) :: solver
  real(dp) :: v(nv), maxwellian(nv), value
  integer :: stat, choice

  v = slar_points(v_axis)
  maxwellian = exp(-v**2/2)/sqrt(2*pi)
  call slar_vlasov_create_nd(solver, [slar_axis(0, 3, nx, SLAR_WALL)])
  call slar_vlasov_add_species_nd(solver, [v_axis], -1.0_dp, 1.0_dp)
  call slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT)
  call slar_vlasov_get_scheme(solver, choice)
  call check(choice == SLAR_SCHEME_SPLIT, 'scheme')
  call slar_vlasov_set_storage(solver, SLAR_STORAGE_FULL)
  call slar_vlasov_get_storage(solver, choice)
  call check(choice == SLAR_STORAGE_FULL, 'storage')
  call slar_init_dense(solver, spread(maxwellian, 1, nx))
  call field_between_walls()
  call wall_kinds()
  call collisions()
  call source()
  call slar_destroy(solver)
contains
  subroutine field_between_walls()
    real(dp) :: phi(nx)
    call slar_vlasov_set_background(solver, 1.0_dp)
    call slar_vlasov_get_background(solver, value)
    call check(same(value, 1.0_dp), 'background')
    call slar_vlasov_set_wall_field(solver, hi, SLAR_FIXED_POTENTIAL, 6.0_dp)
    call slar_vlasov_get_wall_field(solver, end=hi, kind=choice, value=value)
    call check(choice == SLAR_FIXED_POTENTIAL .and. same(value, 6.0_dp), 'the potential of a wall')
    call slar_vlasov_get_potential(solver, phi)
    call check(all(abs(phi - 2*slar_points(slar_axis(0, 3, nx, SLAR_WALL))) < 1e-12_dp), 'a neutral gap')
  end subroutine

  subroutine wall_kinds()
    real(dp) :: back(2, nv), outward(SLAR_BUDGET_SIZE), inward(SLAR_BUDGET_SIZE), one_way
    call slar_vlasov_set_wall(solver, 0, lo, SLAR_WALL_INFLOW, maxwellian)
    call slar_vlasov_set_wall(solver, axis=0, end=hi, kind=SLAR_WALL_REFLECTING)
    call slar_vlasov_get_wall(solver, 0, hi, choice)
    call check(choice == SLAR_WALL_REFLECTING, 'a wall without inflow')
    call slar_vlasov_get_wall(solver, 0, lo, choice, back(1, :))
    call check(choice == SLAR_WALL_INFLOW .and. all(same(back(1, :), maxwellian)), 'a wall with inflow')
    call slar_vlasov_set_wall(solver, 0, lo, SLAR_WALL_INFLOW, maxwellian(2:), stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'slar_vlasov_set_wall: size(inflow) = 47')

    call slar_vlasov_drift(solver, dt)
    call slar_vlasov_get_wall_budget(solver, 0, lo, outward, inward)
    one_way = dt*sum(max(v, 0.0_dp)*maxwellian)*(v(2) - v(1))
    call check(abs(outward(1) - one_way) < 1e-12_dp .and. abs(inward(1) - one_way) < 1e-12_dp, 'the thermal flux')
    call slar_vlasov_get_wall_budget(solver, 0, lo, outward(:3), inward, stat=stat)
    call check_refused(stat, SLAR_ERROR_ARGUMENT, 'size(outward) = 3, but its shape must be (5)')
  end subroutine

  subroutine collisions()
    real(dp) :: rising(nx), back(nx)
    integer :: i
    rising = [(i, i=1, nx)]
    call slar_vlasov_set_collisions(solver, SLAR_COLLIDE_DOUGHERTY, rising)
    call slar_vlasov_get_collisions(solver, choice, back)
    call check(choice == SLAR_COLLIDE_DOUGHERTY .and. all(same(back, rising)), 'a frequency at each point')
    call slar_vlasov_set_collisions(solver, SLAR_COLLIDE_BGK, 0.5_dp)
    call slar_vlasov_get_collisions(solver, choice, value)
    call check(choice == SLAR_COLLIDE_BGK .and. same(value, 0.5_dp), 'one frequency')
    call slar_vlasov_set_collisions(solver, SLAR_COLLIDE_NONE)
    call slar_vlasov_get_collisions(solver, choice)
    call check(choice == SLAR_COLLIDE_NONE, 'no collisions')
  end subroutine

  subroutine source()
    real(dp) :: u(0:nx + 1, 2), w(nv, 2), added(SLAR_BUDGET_SIZE)
    integer :: rank
    u = 2
    w(:, 1) = maxwellian
    call slar_vlasov_set_source(solver, u(1:nx, :1), w(:, :1))
    call slar_vlasov_collide(solver, dt)
    call slar_vlasov_get_source_budget(solver, added)
    call check(abs(added(1) - 6*dt) < 1e-12_dp .and. abs(added(5) - 3*dt) < 1e-12_dp, 'particles and energy added')
    u = 0
    w = 0
    call slar_vlasov_get_source(solver, rank, u(1:nx, :), w)
    call check(rank == 1 .and. all(abs(u(nx, 1)*w(:, 1) - 2*maxwellian) < 1e-14_dp), 'the source')
    call slar_vlasov_set_source(solver, u(1:nx, :0), w(:, :0))
    call slar_vlasov_get_source(solver, rank)
    call check(rank == 0, 'no columns remove the source')
  end subroutine
end program
