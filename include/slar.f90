! The Fortran 2008 interface of slar. Compile this file with your own compiler and flags; see docs/fortran.md.
!
! Each routine is the C function of the same name in slar.h. Species count from 0 and grid indices from 1.
! Everything is recursive, since threads and callbacks enter the module while another call is under way.
module slar
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  public :: slar_advection_create, slar_init_profile, slar_vlasov_set_field_solver, slar_vlasov_set_drive
  public :: slar_set_seed, slar_set_memory_limit, slar_vlasov_create, slar_vlasov_add_species, slar_destroy
  public :: slar_vlasov_clear_field_solver, slar_vlasov_get_field_solver, slar_vlasov_clear_drive
  public :: slar_vlasov_get_drive, slar_set_max_rank, slar_get_max_rank, slar_set_interpolation
  public :: slar_get_interpolation, slar_set_threads, slar_get_threads, slar_set_trace_steps, slar_get_trace_steps
  public :: slar_vlasov_set_conservation, slar_vlasov_get_conservation, slar_get_seed, slar_get_memory_limit
  public :: slar_set_time, slar_get_time, slar_vlasov_set_filter, slar_vlasov_get_filter, slar_set_tolerances
  public :: slar_get_tolerances, slar_vlasov_set_linear_solver, slar_vlasov_get_linear_solver
  public :: slar_get_species_count, slar_get_axes, slar_vlasov_get_species, slar_init_dense, slar_init_factors
  public :: slar_step, slar_advance, slar_cfl_step, slar_get_rank, slar_get_dense, slar_get_factors, slar_evaluate
  public :: slar_get_diagnostic, slar_get_timing, slar_get_pivots, slar_get_window, slar_vlasov_get_field
  public :: slar_vlasov_get_moments, slar_save, slar_restore, slar_checkpoint_size, slar_save_buffer
  public :: slar_restore_buffer, slar_points, slar_last_error, slar_version
  public :: slar_profile_fn, slar_velocity_fn, slar_field_fn, slar_drive_fn

  integer, parameter, public :: slar_real = c_double

  ! BEGIN constants: written from slar.h by scripts/fortran-constants.sh
  integer, parameter, public :: SLAR_OK = 0
  integer, parameter, public :: SLAR_ERROR_ARGUMENT = 1
  integer, parameter, public :: SLAR_ERROR_STATE = 2
  integer, parameter, public :: SLAR_ERROR_CALLBACK = 3
  integer, parameter, public :: SLAR_ERROR_BUSY = 4
  integer, parameter, public :: SLAR_ERROR_MEMORY = 5
  integer, parameter, public :: SLAR_ERROR_NUMERICAL = 6
  integer, parameter, public :: SLAR_ERROR_IO = 7
  integer, parameter, public :: SLAR_ERROR_CHECKPOINT = 8
  integer, parameter, public :: SLAR_ERROR_INTERNAL = 9
  integer, parameter, public :: SLAR_MIN_POINTS = 5
  integer, parameter, public :: SLAR_MAX_POINTS = 16777216
  integer, parameter, public :: SLAR_PERIODIC = 101
  integer, parameter, public :: SLAR_ZERO = 102
  integer, parameter, public :: SLAR_TOL_RELATIVE = 201
  integer, parameter, public :: SLAR_TOL_ABSOLUTE = 202
  integer, parameter, public :: SLAR_CONSERVE_NONE = 301
  integer, parameter, public :: SLAR_CONSERVE_MASS = 302
  integer, parameter, public :: SLAR_CONSERVE_ALL = 303
  integer, parameter, public :: SLAR_PRECONDITIONER_NONE = 351
  integer, parameter, public :: SLAR_PRECONDITIONER_ILU = 352
  integer, parameter, public :: SLAR_DIAG_MASS = 401
  integer, parameter, public :: SLAR_DIAG_MOMENTUM = 402
  integer, parameter, public :: SLAR_DIAG_KINETIC_ENERGY = 403
  integer, parameter, public :: SLAR_DIAG_FIELD_ENERGY = 404
  integer, parameter, public :: SLAR_DIAG_L2_NORM = 405
  integer, parameter, public :: SLAR_DIAG_MASS_LOST = 406
  integer, parameter, public :: SLAR_DIAG_DRIVE_WORK = 407
  integer, parameter, public :: SLAR_DIAG_STEPS = 408
  integer, parameter, public :: SLAR_DIAG_MEMORY = 409
  integer, parameter, public :: SLAR_DIAG_SVD_RANK = 421
  integer, parameter, public :: SLAR_DIAG_CROSS_RANK = 422
  integer, parameter, public :: SLAR_DIAG_SAMPLES = 423
  integer, parameter, public :: SLAR_DIAG_GMRES_ITERATIONS = 424
  integer, parameter, public :: SLAR_DIAG_ERROR_ESTIMATE = 425
  integer, parameter, public :: SLAR_DIAG_RANK_CAPPED = 426
  integer, parameter, public :: SLAR_DIAG_TRACE_STEPS = 427
  integer, parameter, public :: SLAR_DIAG_TOLERANCE = 428
  integer, parameter, public :: SLAR_PHASE_PREPARE = 501
  integer, parameter, public :: SLAR_PHASE_STAGES = 502
  integer, parameter, public :: SLAR_PHASE_CROSS = 503
  integer, parameter, public :: SLAR_PHASE_TRUNCATE = 504
  integer, parameter, public :: SLAR_PHASE_FIELD = 505
  integer, parameter, public :: SLAR_PHASE_CORRECTION = 506
  ! END constants

  character(*), parameter :: X_POINTS = 'the number of x points', Y_POINTS = 'the number of y or v points'

  ! n points at lo + (i - 1/2)(hi - lo)/n, for i = 1 to n.
  type, public :: slar_axis
    real(slar_real) :: lo, hi
    integer :: n, boundary
  end type

  ! A callback is a plain procedure or, to carry its own data, an extension of one of these types.
  type, abstract, public :: slar_profile
  contains
    procedure(profile_method), deferred :: evaluate
  end type
  type, abstract, public :: slar_velocity
  contains
    procedure(velocity_method), deferred :: evaluate
  end type
  type, abstract, public :: slar_field
  contains
    procedure(field_method), deferred :: evaluate
  end type
  type, abstract, public :: slar_drive
  contains
    procedure(drive_method), deferred :: evaluate
  end type

  abstract interface
    subroutine slar_profile_fn(x, y, f, stat)
      import
      real(slar_real), intent(in) :: x(:), y(:)
      real(slar_real), intent(out) :: f(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine slar_velocity_fn(t, x, y, a, b, stat)
      import
      real(slar_real), intent(in) :: t, x(:), y(:)
      real(slar_real), intent(out) :: a(:), b(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine slar_field_fn(t, charge_density, e, stat)
      import
      real(slar_real), intent(in) :: t, charge_density(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine slar_drive_fn(t, x, e, stat)
      import
      real(slar_real), intent(in) :: t, x(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine

    subroutine profile_method(self, x, y, f, stat)
      import
      class(slar_profile), intent(inout) :: self
      real(slar_real), intent(in) :: x(:), y(:)
      real(slar_real), intent(out) :: f(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine velocity_method(self, t, x, y, a, b, stat)
      import
      class(slar_velocity), intent(inout) :: self
      real(slar_real), intent(in) :: t, x(:), y(:)
      real(slar_real), intent(out) :: a(:), b(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine field_method(self, t, charge_density, e, stat)
      import
      class(slar_field), intent(inout) :: self
      real(slar_real), intent(in) :: t, charge_density(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine
    subroutine drive_method(self, t, x, e, stat)
      import
      class(slar_drive), intent(inout) :: self
      real(slar_real), intent(in) :: t, x(:)
      real(slar_real), intent(out) :: e(:)
      integer, intent(out) :: stat
    end subroutine
  end interface

  ! What the library's user pointer refers to. Of each pair, at most one is associated.
  type :: callbacks
    procedure(slar_profile_fn), pointer, nopass :: profile => null()
    class(slar_profile), pointer :: profile_object => null()
    procedure(slar_velocity_fn), pointer, nopass :: velocity => null()
    class(slar_velocity), pointer :: velocity_object => null()
    procedure(slar_field_fn), pointer, nopass :: field => null()
    class(slar_field), pointer :: field_object => null()
    procedure(slar_drive_fn), pointer, nopass :: drive => null()
    class(slar_drive), pointer :: drive_object => null()
  end type

  ! A handle: a copy names the same solver.
  type, public :: slar_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callbacks), pointer :: hooks => null()
  end type

  interface slar_advection_create
    module procedure advection_create_procedure, advection_create_object
  end interface
  interface slar_init_profile
    module procedure init_profile_procedure, init_profile_object
  end interface
  interface slar_vlasov_set_field_solver
    module procedure set_field_solver_procedure, set_field_solver_object
  end interface
  interface slar_vlasov_set_drive
    module procedure set_drive_procedure, set_drive_object
  end interface
  interface slar_set_seed
    module procedure set_seed_32, set_seed_64
  end interface
  interface slar_set_memory_limit
    module procedure set_memory_limit_32, set_memory_limit_64
  end interface

  ! ---- The C interface ----

  type, bind(C) :: c_axis
    real(c_double) :: lo = 0, hi = 0
    integer(c_int32_t) :: n = 0, boundary = 0
  end type

  abstract interface
    integer(c_int32_t) function c_set_int(solver, value) bind(C)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: value
    end function
    integer(c_int32_t) function c_get_int(solver, value) bind(C)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), intent(inout) :: value
    end function
    integer(c_int32_t) function c_set_long(solver, value) bind(C)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: value
    end function
    integer(c_int32_t) function c_get_long(solver, value) bind(C)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: value
    end function
    integer(c_int32_t) function c_set_real(solver, value) bind(C)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_get_real(solver, value) bind(C)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: value
    end function
  end interface
  procedure(c_set_int), bind(C, name='slar_set_max_rank') :: c_set_max_rank
  procedure(c_set_int), bind(C, name='slar_set_interpolation') :: c_set_interpolation
  procedure(c_set_int), bind(C, name='slar_set_threads') :: c_set_threads
  procedure(c_set_int), bind(C, name='slar_set_trace_steps') :: c_set_trace_steps
  procedure(c_set_int), bind(C, name='slar_vlasov_set_conservation') :: c_vlasov_set_conservation
  procedure(c_get_int), bind(C, name='slar_get_max_rank') :: c_get_max_rank
  procedure(c_get_int), bind(C, name='slar_get_interpolation') :: c_get_interpolation
  procedure(c_get_int), bind(C, name='slar_get_threads') :: c_get_threads
  procedure(c_get_int), bind(C, name='slar_get_trace_steps') :: c_get_trace_steps
  procedure(c_get_int), bind(C, name='slar_vlasov_get_conservation') :: c_vlasov_get_conservation
  procedure(c_get_int), bind(C, name='slar_get_species_count') :: c_get_species_count
  procedure(c_set_long), bind(C, name='slar_set_seed') :: c_set_seed
  procedure(c_set_long), bind(C, name='slar_set_memory_limit') :: c_set_memory_limit
  procedure(c_get_long), bind(C, name='slar_get_seed') :: c_get_seed
  procedure(c_get_long), bind(C, name='slar_get_memory_limit') :: c_get_memory_limit
  procedure(c_get_long), bind(C, name='slar_checkpoint_size') :: c_checkpoint_size
  procedure(c_set_real), bind(C, name='slar_step') :: c_step
  procedure(c_set_real), bind(C, name='slar_set_time') :: c_set_time
  procedure(c_set_real), bind(C, name='slar_vlasov_set_filter') :: c_vlasov_set_filter
  procedure(c_get_real), bind(C, name='slar_get_time') :: c_get_time
  procedure(c_get_real), bind(C, name='slar_vlasov_get_filter') :: c_vlasov_get_filter

  interface
    integer(c_int32_t) function c_advection_create(x, y, velocity, user, solver) bind(C, name='slar_advection_create')
      import
      type(c_axis), intent(in) :: x, y
      type(c_funptr), value :: velocity
      type(c_ptr), value :: user
      type(c_ptr), intent(inout) :: solver
    end function
    integer(c_int32_t) function c_vlasov_create(x, solver) bind(C, name='slar_vlasov_create')
      import
      type(c_axis), intent(in) :: x
      type(c_ptr), intent(inout) :: solver
    end function
    integer(c_int32_t) function c_vlasov_add_species(solver, v, charge, mass, species) &
        bind(C, name='slar_vlasov_add_species')
      import
      type(c_ptr), value :: solver
      type(c_axis), intent(in) :: v
      real(c_double), value :: charge, mass
      integer(c_int32_t), intent(inout) :: species
    end function
    integer(c_int32_t) function c_set_tolerances(solver, cross, svd, mode) bind(C, name='slar_set_tolerances')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: cross, svd
      integer(c_int32_t), value :: mode
    end function
    integer(c_int32_t) function c_get_tolerances(solver, cross, svd, mode) bind(C, name='slar_get_tolerances')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: cross, svd
      integer(c_int32_t), intent(inout) :: mode
    end function
    integer(c_int32_t) function c_vlasov_set_linear_solver(solver, preconditioner, max_iterations) &
        bind(C, name='slar_vlasov_set_linear_solver')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: preconditioner, max_iterations
    end function
    integer(c_int32_t) function c_vlasov_get_linear_solver(solver, preconditioner, max_iterations) &
        bind(C, name='slar_vlasov_get_linear_solver')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), intent(inout) :: preconditioner, max_iterations
    end function
    integer(c_int32_t) function c_get_axes(solver, species, x, y) bind(C, name='slar_get_axes')
      import
      type(c_ptr), value :: solver, x, y
      integer(c_int32_t), value :: species
    end function
    integer(c_int32_t) function c_vlasov_get_species(solver, species, charge, mass) &
        bind(C, name='slar_vlasov_get_species')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: species
      real(c_double), intent(inout) :: charge, mass
    end function
    integer(c_int32_t) function c_init_profile(solver, species, profile, user) bind(C, name='slar_init_profile')
      import
      type(c_ptr), value :: solver, user
      integer(c_int32_t), value :: species
      type(c_funptr), value :: profile
    end function
    integer(c_int32_t) function c_init_dense(solver, species, f, stride_x, stride_y) bind(C, name='slar_init_dense')
      import
      type(c_ptr), value :: solver, f
      integer(c_int32_t), value :: species, stride_x, stride_y
    end function
    integer(c_int32_t) function c_get_dense(solver, species, f, stride_x, stride_y) bind(C, name='slar_get_dense')
      import
      type(c_ptr), value :: solver, f
      integer(c_int32_t), value :: species, stride_x, stride_y
    end function
    integer(c_int32_t) function c_init_factors(solver, species, rank, u, ldu, sigma, v, ldv) &
        bind(C, name='slar_init_factors')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: species, rank, ldu, ldv
      real(c_double), intent(in) :: u(*), sigma(*), v(*)
    end function
    integer(c_int32_t) function c_get_factors(solver, species, capacity, u, ldu, sigma, v, ldv) &
        bind(C, name='slar_get_factors')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: species, capacity, ldu, ldv
      real(c_double), intent(inout) :: u(*), sigma(*), v(*)
    end function
    integer(c_int32_t) function c_advance(solver, t_end, dt_max) bind(C, name='slar_advance')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: t_end, dt_max
    end function
    integer(c_int32_t) function c_cfl_step(solver, cfl, dt) bind(C, name='slar_cfl_step')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: cfl
      real(c_double), intent(inout) :: dt
    end function
    integer(c_int32_t) function c_get_rank(solver, species, rank) bind(C, name='slar_get_rank')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: species
      integer(c_int32_t), intent(inout) :: rank
    end function
    integer(c_int32_t) function c_evaluate(solver, species, n, x, y, f) bind(C, name='slar_evaluate')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: species, n
      real(c_double), intent(in) :: x(*), y(*)
      real(c_double), intent(inout) :: f(*)
    end function
    integer(c_int32_t) function c_get_diagnostic(solver, species, which, value) bind(C, name='slar_get_diagnostic')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: species, which
      real(c_double), intent(inout) :: value
    end function
    integer(c_int32_t) function c_get_timing(solver, phase, seconds) bind(C, name='slar_get_timing')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: phase
      real(c_double), intent(inout) :: seconds
    end function
    integer(c_int32_t) function c_get_pivots(solver, species, capacity, count, rows, columns) &
        bind(C, name='slar_get_pivots')
      import
      type(c_ptr), value :: solver, rows, columns
      integer(c_int32_t), value :: species, capacity
      integer(c_int32_t), intent(inout) :: count
    end function
    integer(c_int32_t) function c_get_window(solver, species, first_row, rows, first_column, columns) &
        bind(C, name='slar_get_window')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: species
      integer(c_int32_t), intent(inout) :: first_row, rows, first_column, columns
    end function
    integer(c_int32_t) function c_vlasov_get_field(solver, n, e) bind(C, name='slar_vlasov_get_field')
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: n
      real(c_double), intent(inout) :: e(*)
    end function
    integer(c_int32_t) function c_vlasov_get_moments(solver, species, n, density, flux, energy) &
        bind(C, name='slar_vlasov_get_moments')
      import
      type(c_ptr), value :: solver, density, flux, energy
      integer(c_int32_t), value :: species, n
    end function
    integer(c_int32_t) function c_save(solver, path) bind(C, name='slar_save')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_restore(solver, path) bind(C, name='slar_restore')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_save_buffer(solver, buffer, capacity, bytes) bind(C, name='slar_save_buffer')
      import
      type(c_ptr), value :: solver
      integer(c_int8_t), intent(inout) :: buffer(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: bytes
    end function
    integer(c_int32_t) function c_restore_buffer(solver, buffer, bytes) bind(C, name='slar_restore_buffer')
      import
      type(c_ptr), value :: solver
      integer(c_int8_t), intent(in) :: buffer(*)
      integer(c_int64_t), value :: bytes
    end function
    integer(c_int32_t) function c_vlasov_set_field_solver(solver, field, user) &
        bind(C, name='slar_vlasov_set_field_solver')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: field
    end function
    integer(c_int32_t) function c_vlasov_set_drive(solver, drive, user) bind(C, name='slar_vlasov_set_drive')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: drive
    end function
    integer(c_int32_t) function c_vlasov_get_field_solver(solver, field, user) &
        bind(C, name='slar_vlasov_get_field_solver')
      import
      type(c_ptr), value :: solver
      type(c_funptr), intent(inout) :: field
      type(c_ptr), intent(inout) :: user
    end function
    integer(c_int32_t) function c_vlasov_get_drive(solver, drive, user) bind(C, name='slar_vlasov_get_drive')
      import
      type(c_ptr), value :: solver
      type(c_funptr), intent(inout) :: drive
      type(c_ptr), intent(inout) :: user
    end function
    subroutine c_destroy(solver) bind(C, name='slar_destroy')
      import
      type(c_ptr), intent(inout) :: solver
    end subroutine
    pure type(c_ptr) function c_last_error() bind(C, name='slar_last_error')
      import
    end function
    pure type(c_ptr) function c_version() bind(C, name='slar_version')
      import
    end function
    pure integer(c_size_t) function c_strlen(text) bind(C, name='strlen')
      import
      type(c_ptr), value :: text
    end function
    subroutine c_record_error(message) bind(C, name='slar_fortran_record_error')
      import
      character(kind=c_char), intent(in) :: message(*)
    end subroutine
  end interface

contains

  ! ---- Life cycle ----

  recursive subroutine advection_create_procedure(solver, x, y, velocity, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x, y
    procedure(slar_velocity_fn) :: velocity
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%velocity => velocity
    call finish(create(solver, hooks, x, y), stat, errmsg)
  end subroutine

  recursive subroutine advection_create_object(solver, x, y, velocity, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x, y
    class(slar_velocity), intent(inout), target :: velocity
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%velocity_object => velocity
    call finish(create(solver, hooks, x, y), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_create(solver, x, stat, errmsg)
    type(slar_solver), intent(inout) :: solver
    type(slar_axis), intent(in) :: x
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    call finish(create(solver, hooks, x), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_add_species(solver, v, charge, mass, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    type(slar_axis), intent(in) :: v
    real(slar_real), intent(in) :: charge, mass
    integer, intent(out), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_axis) :: axis
    integer(c_int32_t) :: code, added
    code = SLAR_OK
    added = -1
    call narrow_axis(code, 'v', v, axis)
    if (code == SLAR_OK) code = c_vlasov_add_species(solver%handle, axis, charge, mass, added)
    if (present(species)) species = added
    call finish(code, stat, errmsg)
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
    call finish(code, stat, errmsg)
  end subroutine

  ! ---- Field solver and drive ----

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
    call finish(code, stat, errmsg)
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
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_clear_field_solver(solver, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_vlasov_set_field_solver(solver%handle, c_null_funptr, c_null_ptr), stat, errmsg)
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
    call finish(code, stat, errmsg)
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
    call finish(code, stat, errmsg)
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
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_clear_drive(solver, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_vlasov_set_drive(solver%handle, c_null_funptr, c_null_ptr), stat, errmsg)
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
    call finish(code, stat, errmsg)
  end subroutine

  ! ---- Settings ----

  recursive subroutine slar_set_max_rank(solver, rank, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: rank
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(set_integer(c_set_max_rank, solver, 'rank', rank), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_max_rank(solver, rank, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: rank
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(get_integer(c_get_max_rank, solver, rank), stat, errmsg)
  end subroutine

  recursive subroutine slar_set_interpolation(solver, degree, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: degree
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(set_integer(c_set_interpolation, solver, 'degree', degree), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_interpolation(solver, degree, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: degree
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(get_integer(c_get_interpolation, solver, degree), stat, errmsg)
  end subroutine

  recursive subroutine slar_set_threads(solver, threads, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(set_integer(c_set_threads, solver, 'threads', threads), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_threads(solver, threads, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(get_integer(c_get_threads, solver, threads), stat, errmsg)
  end subroutine

  recursive subroutine slar_set_trace_steps(solver, steps, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(set_integer(c_set_trace_steps, solver, 'steps', steps), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_trace_steps(solver, steps, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(get_integer(c_get_trace_steps, solver, steps), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_set_conservation(solver, mode, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: mode
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(set_integer(c_vlasov_set_conservation, solver, 'mode', mode), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_conservation(solver, mode, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: mode
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(get_integer(c_vlasov_get_conservation, solver, mode), stat, errmsg)
  end subroutine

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
    call finish(c_set_seed(solver%handle, seed), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_seed(solver, seed, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int64_t), intent(out) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_get_seed(solver%handle, seed), stat, errmsg)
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
    call finish(c_set_memory_limit(solver%handle, bytes), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_memory_limit(solver, bytes, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int64_t), intent(out) :: bytes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_get_memory_limit(solver%handle, bytes), stat, errmsg)
  end subroutine

  recursive subroutine slar_set_time(solver, t, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: t
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_set_time(solver%handle, t), stat, errmsg)
  end subroutine

  recursive subroutine slar_get_time(solver, t, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(out) :: t
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_get_time(solver%handle, t), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_set_filter(solver, factor, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: factor
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_vlasov_set_filter(solver%handle, factor), stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_filter(solver, factor, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(out) :: factor
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_vlasov_get_filter(solver%handle, factor), stat, errmsg)
  end subroutine

  recursive subroutine slar_set_tolerances(solver, cross, svd, mode, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: cross, svd
    integer, intent(in) :: mode
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, c_mode
    code = SLAR_OK
    call narrow(code, 'mode', mode, c_mode)
    if (code == SLAR_OK) code = c_set_tolerances(solver%handle, cross, svd, c_mode)
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_tolerances(solver, cross, svd, mode, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(out) :: cross, svd
    integer, intent(out) :: mode
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: c_mode
    c_mode = 0
    call finish(c_get_tolerances(solver%handle, cross, svd, c_mode), stat, errmsg)
    mode = c_mode
  end subroutine

  recursive subroutine slar_vlasov_set_linear_solver(solver, preconditioner, max_iterations, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: preconditioner, max_iterations
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, values(2)
    code = SLAR_OK
    call narrow(code, 'preconditioner', preconditioner, values(1))
    call narrow(code, 'max_iterations', max_iterations, values(2))
    if (code == SLAR_OK) code = c_vlasov_set_linear_solver(solver%handle, values(1), values(2))
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_linear_solver(solver, preconditioner, max_iterations, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: preconditioner, max_iterations
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: values(2)
    values = 0
    call finish(c_vlasov_get_linear_solver(solver%handle, values(1), values(2)), stat, errmsg)
    preconditioner = values(1)
    max_iterations = values(2)
  end subroutine

  recursive subroutine slar_get_species_count(solver, count, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: count
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(get_integer(c_get_species_count, solver, count), stat, errmsg)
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
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_get_axes(solver%handle, k, c_loc(axes(1)), wanted)
    if (code == SLAR_OK) then
      if (present(x)) x = slar_axis(axes(1)%lo, axes(1)%hi, axes(1)%n, axes(1)%boundary)
      if (present(y)) y = slar_axis(axes(2)%lo, axes(2)%hi, axes(2)%n, axes(2)%boundary)
    end if
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_species(solver, charge, mass, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(out) :: charge, mass
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_vlasov_get_species(solver%handle, k, charge, mass)
    call finish(code, stat, errmsg)
  end subroutine

  ! ---- Setting the state ----

  recursive subroutine init_profile_procedure(solver, profile, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    procedure(slar_profile_fn) :: profile
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%profile => profile
    call finish(init_profile(solver, hooks, species), stat, errmsg)
  end subroutine

  recursive subroutine init_profile_object(solver, profile, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    class(slar_profile), intent(inout), target :: profile
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks) :: hooks
    hooks%profile_object => profile
    call finish(init_profile(solver, hooks, species), stat, errmsg)
  end subroutine

  recursive subroutine slar_init_dense(solver, f, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in), target :: f(:, :)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(slar_real), allocatable, target :: copy(:, :)
    integer(c_int32_t) :: code, k, strides(2)
    call lay_out(code, solver, species, k, f, strides, copy)
    if (allocated(copy)) then
      copy(:, :) = f
      code = c_init_dense(solver%handle, k, c_loc(copy(1, 1)), strides(1), strides(2))
    else if (code == SLAR_OK) then
      code = c_init_dense(solver%handle, k, c_loc(f(1, 1)), strides(1), strides(2))
    end if
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_init_factors(solver, u, sigma, v, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: u(:, :), sigma(:), v(:, :)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, n(2), columns
    call check_factors(code, solver, species, k, n, columns, u, sigma, v)
    if (code == SLAR_OK) code = c_init_factors(solver%handle, k, columns, u, n(1), sigma, v, n(2))
    call finish(code, stat, errmsg)
  end subroutine

  ! ---- Stepping ----

  recursive subroutine slar_step(solver, dt, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: dt
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_step(solver%handle, dt), stat, errmsg)
  end subroutine

  recursive subroutine slar_advance(solver, t_end, dt_max, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: t_end, dt_max
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_advance(solver%handle, t_end, dt_max), stat, errmsg)
  end subroutine

  recursive subroutine slar_cfl_step(solver, cfl, dt, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: cfl
    real(slar_real), intent(out) :: dt
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_cfl_step(solver%handle, cfl, dt), stat, errmsg)
  end subroutine

  ! ---- Reading the state ----

  recursive subroutine slar_get_rank(solver, rank, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: rank
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, c_rank
    c_rank = 0
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_get_rank(solver%handle, k, c_rank)
    rank = c_rank
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_dense(solver, f, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(inout), target :: f(:, :)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(slar_real), allocatable, target :: copy(:, :)
    integer(c_int32_t) :: code, k, strides(2)
    call lay_out(code, solver, species, k, f, strides, copy)
    if (allocated(copy)) then
      code = c_get_dense(solver%handle, k, c_loc(copy(1, 1)), strides(1), strides(2))
      if (code == SLAR_OK) f = copy
    else if (code == SLAR_OK) then
      code = c_get_dense(solver%handle, k, c_loc(f(1, 1)), strides(1), strides(2))
    end if
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_factors(solver, u, sigma, v, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(inout) :: u(:, :), sigma(:), v(:, :)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, n(2), columns
    call check_factors(code, solver, species, k, n, columns, u, sigma, v)
    if (code == SLAR_OK) code = c_get_factors(solver%handle, k, columns, u, n(1), sigma, v, n(2))
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_evaluate(solver, x, y, f, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(in) :: x(:), y(:)
    real(slar_real), intent(inout) :: f(:)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, n
    call select_species(code, species, k)
    call narrow(code, 'size(x)', size(x), n)
    call expect(code, 'size(y)', size(y), n, 'size(x)')
    call expect(code, 'size(f)', size(f), n, 'size(x)')
    if (code == SLAR_OK) code = c_evaluate(solver%handle, k, n, x, y, f)
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_diagnostic(solver, which, value, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: which
    real(slar_real), intent(out) :: value
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, c_which
    call select_species(code, species, k)
    call narrow(code, 'which', which, c_which)
    if (code == SLAR_OK) code = c_get_diagnostic(solver%handle, k, c_which, value)
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_timing(solver, phase, seconds, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(in) :: phase
    real(slar_real), intent(out) :: seconds
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, c_phase
    code = SLAR_OK
    call narrow(code, 'phase', phase, c_phase)
    if (code == SLAR_OK) code = c_get_timing(solver%handle, c_phase, seconds)
    call finish(code, stat, errmsg)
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
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_get_window(solver, first_row, rows, first_column, columns, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: first_row, rows, first_column, columns
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: code, k, window(4)
    window = 0
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_get_window(solver%handle, k, window(1), window(2), window(3), window(4))
    first_row = window(1) + 1
    rows = window(2)
    first_column = window(3) + 1
    columns = window(4)
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_field(solver, e, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(inout) :: e(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_axis), target :: x
    integer(c_int32_t) :: code
    code = c_get_axes(solver%handle, 0_c_int32_t, c_loc(x), c_null_ptr)
    call expect(code, 'size(e)', size(e), x%n, X_POINTS)
    if (code == SLAR_OK) code = c_vlasov_get_field(solver%handle, x%n, e)
    call finish(code, stat, errmsg)
  end subroutine

  recursive subroutine slar_vlasov_get_moments(solver, density, flux, energy, species, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    real(slar_real), intent(inout), optional :: density(:), flux(:), energy(:)
    integer, intent(in), optional :: species
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(slar_real), allocatable, target :: moments(:, :)
    integer(c_int32_t) :: code, k, n(2)
    call select_grid(code, solver, species, k, n)
    if (present(density)) call expect(code, 'size(density)', size(density), n(1), X_POINTS)
    if (present(flux)) call expect(code, 'size(flux)', size(flux), n(1), X_POINTS)
    if (present(energy)) call expect(code, 'size(energy)', size(energy), n(1), X_POINTS)
    call reserve(code, moments, [n(1), 3_c_int32_t], 'the moments')
    if (code == SLAR_OK) code = c_vlasov_get_moments(solver%handle, k, n(1), &
                                                     c_loc(moments(1, 1)), c_loc(moments(1, 2)), c_loc(moments(1, 3)))
    if (code == SLAR_OK) then
      if (present(density)) density = moments(:, 1)
      if (present(flux)) flux = moments(:, 2)
      if (present(energy)) energy = moments(:, 3)
    end if
    call finish(code, stat, errmsg)
  end subroutine

  ! ---- Restart ----

  recursive subroutine slar_save(solver, path, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_save(solver%handle, trim(path)//c_null_char), stat, errmsg)
  end subroutine

  recursive subroutine slar_restore(solver, path, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_restore(solver%handle, trim(path)//c_null_char), stat, errmsg)
  end subroutine

  recursive subroutine slar_checkpoint_size(solver, bytes, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int64_t), intent(out) :: bytes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_checkpoint_size(solver%handle, bytes), stat, errmsg)
  end subroutine

  recursive subroutine slar_save_buffer(solver, buffer, bytes, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int8_t), intent(inout) :: buffer(:)
    integer(c_int64_t), intent(out), optional :: bytes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: written
    written = 0
    call finish(c_save_buffer(solver%handle, buffer, size(buffer, kind=c_int64_t), written), stat, errmsg)
    if (present(bytes)) bytes = written
  end subroutine

  recursive subroutine slar_restore_buffer(solver, buffer, stat, errmsg)
    type(slar_solver), intent(in) :: solver
    integer(c_int8_t), intent(in) :: buffer(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call finish(c_restore_buffer(solver%handle, buffer, size(buffer, kind=c_int64_t)), stat, errmsg)
  end subroutine

  ! ---- Functions ----

  ! The cell centres of an axis.
  pure function slar_points(axis) result(points)
    type(slar_axis), intent(in) :: axis
    real(slar_real) :: points(axis%n)
    integer :: i
    do i = 1, axis%n
      points(i) = axis%lo + (i - 0.5_slar_real)*((axis%hi - axis%lo)/axis%n)
    end do
  end function

  ! The two texts have an explicit length: gfortran keeps a deferred one in a variable that threads share.
  recursive function slar_last_error() result(text)
    character(c_strlen(c_last_error())) :: text
    call copy_text(c_last_error(), text)
  end function

  recursive function slar_version() result(text)
    character(c_strlen(c_version())) :: text
    call copy_text(c_version(), text)
  end function

  ! ---- Callbacks, as C sees them ----
  ! stat is volatile so that it is still 0 after a callback that forgets to set it.

  recursive integer(c_int32_t) function call_profile(n, x, y, f, user) bind(C, name='')
    integer(c_int32_t), value :: n
    real(c_double), intent(in) :: x(n), y(n)
    real(c_double), intent(out) :: f(n)
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    integer, volatile :: stat
    call c_f_pointer(user, hooks)
    stat = 0
    if (associated(hooks%profile)) then
      call hooks%profile(x, y, f, stat)
    else
      call hooks%profile_object%evaluate(x, y, f, stat)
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
    real(c_double), intent(out) :: e(n)
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    integer, volatile :: stat
    call c_f_pointer(user, hooks)
    stat = 0
    if (associated(hooks%field)) then
      call hooks%field(t, charge_density, e, stat)
    else
      call hooks%field_object%evaluate(t, charge_density, e, stat)
    end if
    call_field = saturate(stat)
  end function

  recursive integer(c_int32_t) function call_drive(t, n, x, e, user) bind(C, name='')
    real(c_double), value :: t
    integer(c_int32_t), value :: n
    real(c_double), intent(in) :: x(n)
    real(c_double), intent(out) :: e(n)
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    integer, volatile :: stat
    call c_f_pointer(user, hooks)
    stat = 0
    if (associated(hooks%drive)) then
      call hooks%drive(t, x, e, stat)
    else
      call hooks%drive_object%evaluate(t, x, e, stat)
    end if
    call_drive = saturate(stat)
  end function

  ! ---- Shared steps. Those with an intent(inout) code do nothing once it holds an error ----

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
      code = c_advection_create(axes(1), axes(2), c_funloc(call_velocity), user_data(made), made%handle)
    else
      code = c_vlasov_create(axes(1), made%handle)
    end if
    if (code == SLAR_OK) then
      solver = made
    else
      deallocate (made%hooks)
    end if
  end function

  recursive integer(c_int32_t) function init_profile(solver, hooks, species) result(code)
    type(slar_solver), intent(in) :: solver
    type(callbacks), intent(in), target :: hooks
    integer, intent(in), optional :: species
    integer(c_int32_t) :: k
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_init_profile(solver%handle, k, c_funloc(call_profile), c_loc(hooks))
  end function

  recursive type(c_ptr) function user_data(solver)
    type(slar_solver), intent(in) :: solver
    user_data = c_null_ptr
    if (associated(solver%hooks)) user_data = c_loc(solver%hooks)
  end function

  recursive integer(c_int32_t) function set_integer(setter, solver, name, value) result(code)
    procedure(c_set_int) :: setter
    type(slar_solver), intent(in) :: solver
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer(c_int32_t) :: c_value
    code = SLAR_OK
    call narrow(code, name, value, c_value)
    if (code == SLAR_OK) code = setter(solver%handle, c_value)
  end function

  recursive integer(c_int32_t) function get_integer(getter, solver, value) result(code)
    procedure(c_get_int) :: getter
    type(slar_solver), intent(in) :: solver
    integer, intent(out) :: value
    integer(c_int32_t) :: c_value
    c_value = 0
    code = getter(solver%handle, c_value)
    value = c_value
  end function

  recursive subroutine select_species(code, species, k)
    integer(c_int32_t), intent(out) :: code, k
    integer, intent(in), optional :: species
    code = SLAR_OK
    k = 0
    if (present(species)) call narrow(code, 'species', species, k)
  end subroutine

  ! As select_species, and n is the shape of that species' grid.
  recursive subroutine select_grid(code, solver, species, k, n)
    integer(c_int32_t), intent(out) :: code, k, n(2)
    type(slar_solver), intent(in) :: solver
    integer, intent(in), optional :: species
    type(c_axis), target :: axes(2)
    call select_species(code, species, k)
    if (code == SLAR_OK) code = c_get_axes(solver%handle, k, c_loc(axes(1)), c_loc(axes(2)))
    n = [axes(1)%n, axes(2)%n]
  end subroutine

  ! Checks the shape of f and finds its strides, so that a section is used in place. Where C's strides
  ! cannot describe it (a reversed section, say), allocates copy and gives the strides of that.
  recursive subroutine lay_out(code, solver, species, k, f, strides, copy)
    integer(c_int32_t), intent(out) :: code, k, strides(2)
    type(slar_solver), intent(in) :: solver
    integer, intent(in), optional :: species
    real(slar_real), intent(in), target :: f(:, :)
    real(slar_real), allocatable, intent(out) :: copy(:, :)
    integer(c_intptr_t), parameter :: bytes = 8
    integer(c_intptr_t) :: first, gaps(2)
    integer(c_int32_t) :: n(2)
    call select_grid(code, solver, species, k, n)
    call expect(code, 'size(f, 1)', size(f, 1), n(1), X_POINTS)
    call expect(code, 'size(f, 2)', size(f, 2), n(2), Y_POINTS)
    strides = [1_c_int32_t, n(1)]
    if (code /= SLAR_OK) return
    first = transfer(c_loc(f(1, 1)), bytes)
    gaps = [transfer(c_loc(f(2, 1)), bytes), transfer(c_loc(f(1, 2)), bytes)] - first
    if (all(gaps > 0 .and. gaps/bytes <= huge(n) .and. mod(gaps, bytes) == 0 .and. mod(first, bytes) == 0)) then
      strides = int(gaps/bytes, c_int32_t)
    else
      call reserve(code, copy, n, 'a contiguous copy of f')
    end if
  end subroutine

  recursive subroutine check_factors(code, solver, species, k, n, columns, u, sigma, v)
    integer(c_int32_t), intent(out) :: code, k, n(2), columns
    type(slar_solver), intent(in) :: solver
    integer, intent(in), optional :: species
    real(slar_real), intent(in) :: u(:, :), sigma(:), v(:, :)
    call select_grid(code, solver, species, k, n)
    call narrow(code, 'size(sigma)', size(sigma), columns)
    call expect(code, 'size(u, 1)', size(u, 1), n(1), X_POINTS)
    call expect(code, 'size(v, 1)', size(v, 1), n(2), Y_POINTS)
    call expect(code, 'size(u, 2)', size(u, 2), columns, 'size(sigma)')
    call expect(code, 'size(v, 2)', size(v, 2), columns, 'size(sigma)')
  end subroutine

  recursive subroutine reserve(code, array, n, purpose)
    integer(c_int32_t), intent(inout) :: code
    real(slar_real), allocatable, intent(out) :: array(:, :)
    integer(c_int32_t), intent(in) :: n(2)
    character(*), intent(in) :: purpose
    integer :: failed
    if (code /= SLAR_OK) return
    allocate (array(n(1), n(2)), stat=failed)
    if (failed /= 0) call refuse(code, SLAR_ERROR_MEMORY, 'no memory for '//purpose)
  end subroutine

  recursive subroutine expect(code, name, actual, wanted, origin)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name, origin
    integer, intent(in) :: actual
    integer(c_int32_t), intent(in) :: wanted
    character(128) :: message
    if (code /= SLAR_OK .or. actual == wanted) return
    write (message, '(a, " = ", i0, ", but ", a, " is ", i0)') name, actual, origin, wanted
    call refuse(code, SLAR_ERROR_ARGUMENT, message)
  end subroutine

  ! A default integer may have 64 bits; one that C cannot hold is refused, not wrapped.
  recursive subroutine narrow(code, name, value, c_value)
    integer(c_int32_t), intent(inout) :: code
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer(c_int32_t), intent(out) :: c_value
    character(128) :: message
    c_value = saturate(value)
    if (code /= SLAR_OK .or. c_value == value) return
    write (message, '(a, " = ", i0, " does not fit in 32 bits")') name, value
    call refuse(code, SLAR_ERROR_ARGUMENT, message)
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

  pure recursive integer(c_int32_t) function saturate(value)
    integer, intent(in) :: value
    integer, parameter :: limit = huge(0_c_int32_t)
    saturate = int(max(-limit, min(limit, value)), c_int32_t)
  end function

  ! Fails as the library would, so that slar_last_error gives this module's refusals too.
  recursive subroutine refuse(code, status, message)
    integer(c_int32_t), intent(out) :: code
    integer, intent(in) :: status
    character(*), intent(in) :: message
    code = saturate(status)
    call c_record_error(trim(message)//c_null_char)
  end subroutine

  recursive subroutine finish(code, stat, errmsg)
    integer(c_int32_t), intent(in) :: code
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(stat)) stat = code
    if (code == SLAR_OK) return
    if (present(errmsg)) call copy_text(c_last_error(), errmsg)
    if (present(stat)) return
    ! Fortran 2008 allows only a constant after error stop.
    write (error_unit, '(a)') slar_last_error()
    flush (error_unit)
    error stop 1
  end subroutine

  recursive subroutine copy_text(source, text)
    type(c_ptr), intent(in) :: source
    character(*), intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(source, letters, [c_strlen(source)])
    text = ''
    do i = 1, min(len(text), size(letters))
      text(i:i) = letters(i)
    end do
  end subroutine

end module slar
