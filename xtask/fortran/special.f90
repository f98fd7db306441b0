  ! ---- Calls whose arguments differ from those of C ----

  recursive subroutine set_seed_32(solver, seed, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call set_seed_64(solver, int(seed, c_int64_t), stat, errmsg)
  end subroutine

  recursive subroutine set_seed_64(solver, seed, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int64_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish('slar_set_seed', c_set_seed(solver%handle, seed), stat, errmsg)
  end subroutine

  recursive subroutine set_memory_limit_32(solver, bytes, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: bytes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call set_memory_limit_64(solver, int(bytes, c_int64_t), stat, errmsg)
  end subroutine

  recursive subroutine set_memory_limit_64(solver, bytes, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int64_t), intent(in) :: bytes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish('slar_set_memory_limit', c_set_memory_limit(solver%handle, bytes), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_pivots(solver, rows, columns, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, allocatable, intent(out) :: rows(:), columns(:)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t), allocatable, target :: found(:, :)
    integer(c_int32_t) :: code, k, capacity, n
    integer :: failed
    capacity = 0
    code = SLAR_OK
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_get_pivots(solver%handle, k, 0_c_int32_t, capacity, c_null_ptr, c_null_ptr)
    if (code == SLAR_OK) then
      allocate (found(capacity + 1, 2), rows(capacity), columns(capacity), stat=failed)
      if (failed /= 0) call refuse(code, SLAR_ERROR_MEMORY, 'no memory for rows and columns')
    end if
    if (code == SLAR_OK) code = c_get_pivots(solver%handle, k, capacity, n, c_loc(found(1, 1)), c_loc(found(1, 2)))
    if (code == SLAR_OK) then
      rows(:) = found(:n, 1) + 1
      columns(:) = found(:n, 2) + 1
    end if
    call finish('slar_get_pivots', code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_window(solver, first_row, rows, first_column, columns, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: first_row, rows, first_column, columns
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, window(4)
    window = 0
    code = SLAR_OK
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_get_window(solver%handle, k, window(1), window(2), window(3), window(4))
    first_row = window(1) + 1
    rows = window(2)
    first_column = window(3) + 1
    columns = window(4)
    call finish('slar_get_window', code, stat, errmsg)
  end subroutine

  recursive subroutine set_collisions_uniform(solver, model, frequency, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: model
    real(slar_real), intent(in), target :: frequency
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, c_model
    code = SLAR_OK
    call select_species(code, species, k)
    call narrow(code, 'model', model, c_model)
    if (code == SLAR_OK) code = c_vlasov_set_collisions(solver%handle, k, c_model, 1_c_int32_t, c_loc(frequency))
    call finish('slar_vlasov_set_collisions', code, stat, errmsg)
  end subroutine

  recursive subroutine get_collisions_uniform(solver, model, frequency, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: model
    real(slar_real), intent(out), target :: frequency
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, c_model
    code = SLAR_OK
    call select_species(code, species, k)
    c_model = 0
    if (code == SLAR_OK) code = c_vlasov_get_collisions(solver%handle, k, c_model, 1_c_int32_t, c_loc(frequency))
    model = c_model
    call finish('slar_vlasov_get_collisions', code, stat, errmsg)
  end subroutine

  recursive subroutine get_source_rank(solver, rank, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: rank
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t), parameter :: none = 0
    integer(c_int32_t) :: code, k, c_rank
    code = SLAR_OK
    c_rank = 0
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_vlasov_get_source(solver%handle, k, none, c_rank, c_null_ptr, none, c_null_ptr, none)
    rank = c_rank
    call finish('slar_vlasov_get_source', code, stat, errmsg)
  end subroutine

  recursive integer(c_int32_t) function do_init_dense(solver, f, species) result(code)
    type(slar_solver), intent(in) :: solver
    type(array_view), intent(in) :: f
    integer, intent(in), optional :: species
    type(c_array), target :: c_f
    integer(c_int32_t) :: k, strides(2)
    call lend_dense(code, solver, species, k, f, c_f, strides)
    if (code == SLAR_OK) code = c_init_dense(solver%handle, k, c_f%address, strides(1), strides(2))
  end function

  recursive integer(c_int32_t) function do_get_dense(solver, f, species) result(code)
    type(slar_solver), intent(in) :: solver
    type(array_view), intent(in) :: f
    integer, intent(in), optional :: species
    type(c_array), target :: c_f
    integer(c_int32_t) :: k, strides(2)
    call lend_dense(code, solver, species, k, f, c_f, strides)
    if (code == SLAR_OK) code = c_get_dense(solver%handle, k, c_f%address, strides(1), strides(2))
    call take_back(code, f, c_f)
  end function

  ! As lend, but C takes a stride for space and one for velocity, so most sections of f are used in place.
  recursive subroutine lend_dense(code, solver, species, k, f, c_f, strides)
    integer(c_int32_t), intent(out) :: code, k, strides(2)
    type(slar_solver), intent(in) :: solver
    integer, intent(in), optional :: species
    type(array_view), intent(in) :: f
    type(c_array), intent(out), target :: c_f
    type(array_index) :: space, velocity
    integer :: space_rank
    code = SLAR_OK
    strides = 0
    call select_species(code, species, k)
    call read_grid(code, solver, space, k, velocity)
    call check_shape(code, 'f', f, space, velocity)
    if (code /= SLAR_OK) return
    space_rank = merge(1, space%axes, f%rank == 2)
    strides(1) = stride_of(f, 1, space_rank)
    strides(2) = stride_of(f, space_rank + 1, f%rank)
    if (all(strides > 0)) then
      c_f%address = pointer_to(f%first)
    else
      strides(1) = 1
      call narrow_size(code, 'the number of x points', points_in(space), strides(2))
      call copy_to_heap(code, 'f', f, c_f)
    end if
  end subroutine

  ! The two texts have an explicit length: gfortran keeps a deferred one in a variable that threads share.
  recursive function slar_last_error() result(text)
    character(c_strlen(c_last_error())) :: text
    call copy_text(c_last_error(), text)
  end function

  recursive function slar_version() result(text)
    character(c_strlen(c_version())) :: text
    call copy_text(c_version(), text)
  end function
