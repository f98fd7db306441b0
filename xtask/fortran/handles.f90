  ! ---- Creating a solver, and reading its axes ----

  recursive subroutine advection_create_procedure(solver, x, y, velocity, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x, y
    procedure(slar_velocity_fn) :: velocity
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%velocity => velocity
    call finish('slar_advection_create', create_advection(solver, hooks, x, y), stat, errmsg)
  end subroutine

  recursive subroutine advection_create_object(solver, x, y, velocity, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x, y
    class(slar_velocity), intent(inout), target :: velocity
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%velocity_object => velocity
    call finish('slar_advection_create', create_advection(solver, hooks, x, y), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_create(solver, x, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(slar_solver) :: made
    type(axis_struct) :: axis(1)
    integer(c_int32_t) :: code
    code = SLAR_OK
    call narrow_axis(code, 'x', x, axis(1))
    if (code == SLAR_OK) code = c_vlasov_create(axis, made%handle)
    call adopt(code, solver, made, 1)
    call finish('slar_vlasov_create', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_create_nd(solver, x, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(slar_solver) :: made
    type(axis_struct) :: axes(SLAR_MAX_AXES)
    integer(c_int32_t) :: code
    call narrow_axes(code, 'x', x, axes)
    if (code == SLAR_OK) code = c_vlasov_create_nd(saturate(size(x)), axes, made%handle)
    call adopt(code, solver, made, size(x))
    call finish('slar_vlasov_create_nd', code, stat, errmsg)
  end subroutine

  ! Gives a new Vlasov solver a place for its callbacks, and hands it to the caller.
  recursive subroutine adopt(code, solver, made, space_axes)
    integer(c_int32_t), intent(inout) :: code
    type(slar_solver), intent(inout) :: solver, made
    integer, intent(in) :: space_axes
    integer :: failed
    if (code /= SLAR_OK) return
    allocate (made%hooks, stat=failed)
    if (failed /= 0) then
      call c_destroy(made%handle)
      call refuse(code, SLAR_ERROR_MEMORY, 'no memory for solver')
      return
    end if
    made%hooks%space_axes = space_axes
    solver = made
  end subroutine

  recursive integer(c_int32_t) function create_advection(solver, hooks, x, y) result(code)
    type(slar_solver), intent(inout) :: solver
    type(callbacks), intent(in) :: hooks
    type(slar_axis), intent(in) :: x, y
    type(slar_solver) :: made
    type(axis_struct) :: c_x(1), c_y(1)
    integer :: failed
    code = SLAR_OK
    call narrow_axis(code, 'x', x, c_x(1))
    call narrow_axis(code, 'y', y, c_y(1))
    if (code /= SLAR_OK) return
    allocate (made%hooks, source=hooks, stat=failed)
    if (failed /= 0) then
      call refuse(code, SLAR_ERROR_MEMORY, 'no memory for solver')
      return
    end if
    code = c_advection_create(c_x, c_y, c_funloc(call_velocity), user_data(made), made%handle)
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
    type(axis_struct) :: axis(1)
    integer(c_int32_t) :: code, added
    code = SLAR_OK
    added = -1
    call narrow_axis(code, 'v', v, axis(1))
    if (code == SLAR_OK) code = c_vlasov_add_species(solver%handle, axis, charge, mass, added)
    if (present(species)) species = added
    call finish('slar_vlasov_add_species', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_add_species_nd(solver, v, charge, mass, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    type(slar_axis), intent(in) :: v(:)
    real(slar_real), intent(in) :: charge, mass
    integer, intent(out), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(axis_struct) :: axes(SLAR_MAX_AXES)
    integer(c_int32_t) :: code, added
    added = -1
    call narrow_axes(code, 'v', v, axes)
    if (code == SLAR_OK) code = c_vlasov_add_species_nd(solver%handle, saturate(size(v)), axes, charge, mass, added)
    if (present(species)) species = added
    call finish('slar_vlasov_add_species_nd', code, stat, errmsg)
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
    type(axis_struct), target :: axes(2)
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

  recursive subroutine slar_get_axes_nd(solver, x, y, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    type(slar_axis), allocatable, intent(out), optional :: x(:), y(:)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(axis_struct) :: c_x(SLAR_MAX_AXES), c_y(SLAR_MAX_AXES)
    integer(c_int32_t) :: code, k, x_axes, y_axes
    code = SLAR_OK
    call select_species(code, species, k)
    call read_axes(code, solver, present(y), k, x_axes, c_x, y_axes, c_y)
    if (present(x)) call widen_axes(code, x_axes, c_x, x)
    if (present(y)) call widen_axes(code, y_axes, c_y, y)
    call finish('slar_get_axes_nd', code, stat, errmsg)
  end subroutine

  recursive subroutine read_axes(code, solver, with_y, species, x_axes, x, y_axes, y)
    integer(c_int32_t), intent(inout) :: code
    type(slar_solver), intent(in) :: solver
    logical, intent(in) :: with_y
    integer(c_int32_t), intent(in) :: species
    integer(c_int32_t), intent(out), target :: x_axes, y_axes
    type(axis_struct), intent(out), target :: x(SLAR_MAX_AXES), y(SLAR_MAX_AXES)
    x_axes = 1
    y_axes = 1
    if (code /= SLAR_OK) return
    if (with_y) then
      code = c_get_axes_nd(solver%handle, species, c_loc(x_axes), c_loc(x), c_loc(y_axes), c_loc(y))
    else
      code = c_get_axes_nd(solver%handle, species, c_loc(x_axes), c_loc(x), c_null_ptr, c_null_ptr)
    end if
  end subroutine

  ! The index over space and, if asked for, that over a species' velocities.
  recursive subroutine read_grid(code, solver, space, species, velocity)
    integer(c_int32_t), intent(inout) :: code
    type(slar_solver), intent(in) :: solver
    type(array_index), intent(out) :: space
    integer(c_int32_t), intent(in), optional :: species
    type(array_index), intent(out), optional :: velocity
    type(axis_struct) :: x(SLAR_MAX_AXES), y(SLAR_MAX_AXES)
    integer(c_int32_t) :: k, x_axes, y_axes
    k = 0
    if (present(species)) k = species
    call read_axes(code, solver, present(velocity), k, x_axes, x, y_axes, y)
    space%axes = x_axes
    space%extents(:x_axes) = x(:x_axes)%n
    space%meaning = 'the points of x'
    if (.not. present(velocity)) return
    velocity%axes = y_axes
    velocity%extents(:y_axes) = y(:y_axes)%n
    velocity%meaning = 'the points of y or v'
  end subroutine

  recursive subroutine widen_axes(code, count, axes, converted)
    integer(c_int32_t), intent(inout) :: code
    integer(c_int32_t), intent(in) :: count
    type(axis_struct), intent(in) :: axes(SLAR_MAX_AXES)
    type(slar_axis), allocatable, intent(out) :: converted(:)
    integer :: k, failed
    if (code /= SLAR_OK) return
    allocate (converted(count), stat=failed)
    if (failed /= 0) then
      call refuse(code, SLAR_ERROR_MEMORY, 'no memory for the axes')
      return
    end if
    do k = 1, count
      converted(k) = slar_axis(axes(k)%lo, axes(k)%hi, axes(k)%n, axes(k)%boundary)
    end do
  end subroutine

  recursive subroutine narrow_axes(code, name, axes, converted)
    integer(c_int32_t), intent(out) :: code
    character, intent(in) :: name
    type(slar_axis), intent(in) :: axes(:)
    type(axis_struct), intent(out) :: converted(SLAR_MAX_AXES)
    character(MESSAGE_LENGTH) :: message
    integer :: k
    code = SLAR_OK
    if (size(axes) < 1 .or. size(axes) > SLAR_MAX_AXES) then
      message = 'size('
      call append(message, name)
      call append(message, ') = ', size(axes, kind=c_int64_t))
      call append(message, ' must be from 1 to ', int(SLAR_MAX_AXES, c_int64_t))
      call refuse(code, SLAR_ERROR_ARGUMENT, message)
      return
    end if
    do k = 1, size(axes)
      call narrow_axis(code, name, axes(k), converted(k))
    end do
  end subroutine

  recursive subroutine narrow_axis(code, name, axis, converted)
    integer(c_int32_t), intent(inout) :: code
    character, intent(in) :: name
    type(slar_axis), intent(in) :: axis
    type(axis_struct), intent(out) :: converted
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
