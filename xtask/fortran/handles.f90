  ! ---- Creating a solver, and reading its axes ----

  recursive subroutine advection_create_procedure(solver, x, y, velocity, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x, y
    procedure(slar_velocity_fn) :: velocity
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%velocity => velocity
    call finish('slar_advection_create', create(solver, hooks, x, y), stat, errmsg)
  end subroutine

  recursive subroutine advection_create_object(solver, x, y, velocity, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x, y
    class(slar_velocity), intent(inout), target :: velocity
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%velocity_object => velocity
    call finish('slar_advection_create', create(solver, hooks, x, y), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_create(solver, x, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    call finish('slar_vlasov_create', create(solver, hooks, x), stat, errmsg)
  end subroutine

  ! Makes an advection solver if y is present, a Vlasov solver if not.
  recursive integer(c_int32_t) function create(solver, hooks, x, y) result(code)
    type(slar_solver), intent(inout) :: solver
    type(callbacks), intent(in) :: hooks
    type(slar_axis), intent(in) :: x
    type(slar_axis), intent(in), optional :: y
    type(slar_solver) :: made
    type(c_axis) :: axes(2)
    integer :: failed
    code = SLAR_OK
    call narrow_axis(code, 'x', x, axes(1))
    if (present(y)) call narrow_axis(code, 'y', y, axes(2))
    if (code /= SLAR_OK) return
    allocate (made%hooks, source=hooks, stat=failed)
    if (failed /= 0) then
      call refuse(code, SLAR_ERROR_MEMORY, 'no memory for solver')
      return
    end if
    if (present(y)) then
      code = c_advection_create(axes(1:1), axes(2:2), c_funloc(call_velocity), user_data(made), made%handle)
    else
      code = c_vlasov_create(axes, made%handle)
    end if
    if (code == SLAR_OK) then
      solver = made
    else
      deallocate (made%hooks)
    end if
  end function

  recursive subroutine slar_vlasov_add_species(solver, v, charge, mass, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    type(slar_axis), intent(in) :: v
    real(slar_real), intent(in) :: charge, mass
    integer, intent(out), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_axis) :: axis(1)
    integer(c_int32_t) :: code, added
    code = SLAR_OK
    added = -1
    call narrow_axis(code, 'v', v, axis(1))
    if (code == SLAR_OK) code = c_vlasov_add_species(solver%handle, axis, charge, mass, added)
    if (present(species)) species = added
    call finish('slar_vlasov_add_species', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_destroy(solver, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code
    code = SLAR_OK
    call c_destroy(solver%handle)
    if (c_associated(solver%handle)) then
      call refuse(code, SLAR_ERROR_BUSY, 'solver cannot be destroyed from one of its own callbacks')
    else if (associated(solver%hooks)) then
      deallocate (solver%hooks)
    end if
    call finish('slar_destroy', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_axes(solver, x, y, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    type(slar_axis), intent(out), optional :: x, y
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_axis), target :: axes(2)
    type(c_ptr) :: wanted
    integer(c_int32_t) :: code, k
    wanted = c_null_ptr
    if (present(y)) wanted = c_loc(axes(2))
    code = SLAR_OK
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_get_axes(solver%handle, k, c_loc(axes(1)), wanted)
    if (code == SLAR_OK) then
      if (present(x)) x = slar_axis(axes(1)%lo, axes(1)%hi, axes(1)%n, axes(1)%boundary)
      if (present(y)) y = slar_axis(axes(2)%lo, axes(2)%hi, axes(2)%n, axes(2)%boundary)
    end if
    call finish('slar_get_axes', code, stat, errmsg)
  end subroutine

  recursive subroutine narrow_axis(code, name, axis, converted)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name
    type(slar_axis), intent(in) :: axis
    type(c_axis), intent(out) :: converted
    converted%lo = axis%lo
    converted%hi = axis%hi
    call narrow(code, name//'%n', axis%n, converted%n)
    call narrow(code, name//'%boundary', axis%boundary, converted%boundary)
  end subroutine

  ! The cell centres of an axis. The result is allocatable, which keeps it off the stack.
  pure recursive function slar_points(axis) result(points)
    type(slar_axis), intent(in) :: axis
    real(slar_real), allocatable :: points(:)
    integer :: i
    allocate (points(axis%n))
    do i = 1, axis%n
      points(i) = axis%lo + (i - 0.5_slar_real)*((axis%hi - axis%lo)/axis%n)
    end do
  end function

  ! The index over space and, if asked for, that over a species' velocities.
  recursive subroutine read_grid(code, solver, space, species, velocity)
    integer(c_int32_t), intent(inout) :: code
    type(slar_solver), intent(in) :: solver
    type(array_index), intent(out) :: space
    integer(c_int32_t), intent(in), optional :: species
    type(array_index), intent(out), optional :: velocity
    type(c_axis), target :: x, y
    if (code /= SLAR_OK) return
    if (present(species)) then
      code = c_get_axes(solver%handle, species, c_loc(x), c_loc(y))
      velocity%extents(1) = y%n
      velocity%meaning = 'the points of y or v'
    else
      code = c_get_axes(solver%handle, 0_c_int32_t, c_loc(x), c_null_ptr)
    end if
    space%extents(1) = x%n
    space%meaning = 'the points of x'
  end subroutine
