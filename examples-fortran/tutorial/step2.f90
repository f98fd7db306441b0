! Step 2 of the tutorial: slar takes the whole step, and calls the host's Poisson solver.
module callbacks
  use host
  implicit none
contains
  subroutine field(t, charge_density, e, stat)
    real(dp), intent(in) :: t, charge_density(:)
    real(dp), intent(out) :: e(:)
    integer, intent(out) :: stat
    associate (unused => t); end associate ! quiets the compiler's warning
    call poisson(charge_density, e)
    stat = 0
  end subroutine
end module

program whole_step
  use callbacks
  use slar
  implicit none
  type(slar_solver) :: solver
  real(dp) :: f(nx, nv), e(nx)
  integer :: step

  call initial_state(f)
  call slar_vlasov_create(solver, slar_axis(0, length, nx, SLAR_PERIODIC))
  call slar_vlasov_add_species(solver, slar_axis(-v_max, v_max, nv, SLAR_ZERO), charge, mass)
  call slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO)
  call slar_init_dense(solver, f)

  call slar_vlasov_set_field_solver(solver, field)
  do step = 1, steps
    call slar_step(solver, dt)
    if (mod(step, 5) == 0) then
      call slar_vlasov_get_field(solver, e)
      call report(step, e)
    end if
  end do
  call slar_destroy(solver)
end program
