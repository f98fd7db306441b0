  ! ---- Attaching callbacks ----

  recursive subroutine set_field_solver_procedure(solver, field, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    procedure(slar_field_fn) :: field
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code
    code = c_vlasov_set_field_solver(solver%handle, c_funloc(call_field), user_data(solver))
    if (code == SLAR_OK) then
      solver%hooks%field => field
      solver%hooks%field_object => null()
    end if
    call finish('slar_vlasov_set_field_solver', code, stat, errmsg)
  end subroutine

  recursive subroutine set_field_solver_object(solver, field, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    class(slar_field), intent(inout), target :: field
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code
    code = c_vlasov_set_field_solver(solver%handle, c_funloc(call_field), user_data(solver))
    if (code == SLAR_OK) then
      solver%hooks%field => null()
      solver%hooks%field_object => field
    end if
    call finish('slar_vlasov_set_field_solver', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_clear_field_solver(solver, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish('slar_vlasov_clear_field_solver', c_vlasov_set_field_solver(solver%handle, c_null_funptr, c_null_ptr), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_field_solver(solver, field, object, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    procedure(slar_field_fn), pointer, intent(out), optional :: field
    class(slar_field), pointer, intent(out), optional :: object
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_funptr) :: attached
    type(c_ptr) :: user
    integer(c_int32_t) :: code
    if (present(field)) field => null()
    if (present(object)) object => null()
    attached = c_null_funptr
    code = c_vlasov_get_field_solver(solver%handle, attached, user)
    if (c_associated(attached)) then
      if (present(field)) field => solver%hooks%field
      if (present(object)) object => solver%hooks%field_object
    end if
    call finish('slar_vlasov_get_field_solver', code, stat, errmsg)
  end subroutine

  recursive subroutine set_drive_procedure(solver, drive, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    procedure(slar_drive_fn) :: drive
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code
    code = c_vlasov_set_drive(solver%handle, c_funloc(call_drive), user_data(solver))
    if (code == SLAR_OK) then
      solver%hooks%drive => drive
      solver%hooks%drive_object => null()
    end if
    call finish('slar_vlasov_set_drive', code, stat, errmsg)
  end subroutine

  recursive subroutine set_drive_object(solver, drive, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    class(slar_drive), intent(inout), target :: drive
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code
    code = c_vlasov_set_drive(solver%handle, c_funloc(call_drive), user_data(solver))
    if (code == SLAR_OK) then
      solver%hooks%drive => null()
      solver%hooks%drive_object => drive
    end if
    call finish('slar_vlasov_set_drive', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_clear_drive(solver, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish('slar_vlasov_clear_drive', c_vlasov_set_drive(solver%handle, c_null_funptr, c_null_ptr), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_drive(solver, drive, object, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    procedure(slar_drive_fn), pointer, intent(out), optional :: drive
    class(slar_drive), pointer, intent(out), optional :: object
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_funptr) :: attached
    type(c_ptr) :: user
    integer(c_int32_t) :: code
    if (present(drive)) drive => null()
    if (present(object)) object => null()
    attached = c_null_funptr
    code = c_vlasov_get_drive(solver%handle, attached, user)
    if (c_associated(attached)) then
      if (present(drive)) drive => solver%hooks%drive
      if (present(object)) object => solver%hooks%drive_object
    end if
    call finish('slar_vlasov_get_drive', code, stat, errmsg)
  end subroutine

  recursive subroutine init_profile_procedure(solver, profile, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    procedure(slar_profile_fn) :: profile
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%profile => profile
    call finish('slar_init_profile', init_profile(solver, hooks, species), stat, errmsg)
  end subroutine

  recursive subroutine init_profile_object(solver, profile, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    class(slar_profile), intent(inout), target :: profile
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%profile_object => profile
    call finish('slar_init_profile', init_profile(solver, hooks, species), stat, errmsg)
  end subroutine

  recursive integer(c_int32_t) function init_profile(solver, hooks, species) result(code)
    type(slar_solver), intent(in) :: solver
    type(callbacks), intent(inout), target :: hooks
    integer, intent(in), optional :: species
    integer(c_int32_t) :: k
    type(array_index) :: space, velocity
    code = SLAR_OK
    call select_species(code, species, k)
    call read_grid(code, solver, space, k, velocity)
    hooks%space_axes = space%axes
    hooks%velocity_axes = velocity%axes
    if (code == SLAR_OK) code = c_init_profile(solver%handle, k, c_funloc(call_profile), c_loc(hooks))
  end function

  recursive type(c_ptr) function user_data(solver)
    type(slar_solver), intent(in) :: solver
    user_data = c_null_ptr
    if (associated(solver%hooks)) user_data = c_loc(solver%hooks)
  end function

  ! ---- Callbacks, as C sees them ----
  ! stat is volatile so that it is still 0 after a callback that forgets to set it.

  recursive integer(c_int32_t) function call_profile(n, x, y, f, user) bind(C, name='')
    integer(c_int32_t), value :: n
    real(c_double), intent(in) :: x(*), y(*)
    real(c_double), intent(out) :: f(n)
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    integer, volatile :: stat
    call c_f_pointer(user, hooks)
    stat = 0
    if (associated(hooks%profile)) then
      call hooks%profile(x(:n*hooks%space_axes), y(:n*hooks%velocity_axes), f, stat)
    else
      call hooks%profile_object%evaluate(x(:n*hooks%space_axes), y(:n*hooks%velocity_axes), f, stat)
    end if
    call_profile = saturate(stat)
  end function

  recursive integer(c_int32_t) function call_velocity(t, n, x, y, a, b, user) bind(C, name='')
    real(c_double), value :: t
    integer(c_int32_t), value :: n
    real(c_double), intent(in) :: x(n), y(n)
    real(c_double), intent(out) :: a(n), b(n)
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    integer, volatile :: stat
    call c_f_pointer(user, hooks)
    stat = 0
    if (associated(hooks%velocity)) then
      call hooks%velocity(t, x, y, a, b, stat)
    else
      call hooks%velocity_object%evaluate(t, x, y, a, b, stat)
    end if
    call_velocity = saturate(stat)
  end function

  recursive integer(c_int32_t) function call_field(t, n, charge_density, e, user) bind(C, name='')
    real(c_double), value :: t
    integer(c_int32_t), value :: n
    real(c_double), intent(in) :: charge_density(n)
    real(c_double), intent(out) :: e(*)
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    integer, volatile :: stat
    call c_f_pointer(user, hooks)
    stat = 0
    if (associated(hooks%field)) then
      call hooks%field(t, charge_density, e(:n*hooks%space_axes), stat)
    else
      call hooks%field_object%evaluate(t, charge_density, e(:n*hooks%space_axes), stat)
    end if
    call_field = saturate(stat)
  end function

  recursive integer(c_int32_t) function call_drive(t, n, x, e, user) bind(C, name='')
    real(c_double), value :: t
    integer(c_int32_t), value :: n
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(out) :: e(*)
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    integer, volatile :: stat
    call c_f_pointer(user, hooks)
    stat = 0
    if (associated(hooks%drive)) then
      call hooks%drive(t, x(:n*hooks%space_axes), e(:n*hooks%space_axes), stat)
    else
      call hooks%drive_object%evaluate(t, x(:n*hooks%space_axes), e(:n*hooks%space_axes), stat)
    end if
    call_drive = saturate(stat)
  end function
