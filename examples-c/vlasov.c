/* A Vlasov-Poisson driver for the cases of cases.h. With no arguments it runs weak Landau damping; see --help. */
#include "history.h"
#include "vlasov_options.h"

static void apply_settings(slar_solver *solver, const vlasov_options *o) {
    if (o->svd_tol > 0) check(slar_set_tolerances(solver, o->cross_tol, o->svd_tol, SLAR_TOL_RELATIVE));
    if (o->storage) check(slar_vlasov_set_storage(solver, o->storage));
    if (o->conserve) check(slar_vlasov_set_conservation(solver, o->conserve));
    if (o->degree) check(slar_set_interpolation(solver, o->degree));
    if (o->max_rank) check(slar_set_max_rank(solver, o->max_rank));
    if (o->threads) check(slar_set_threads(solver, o->threads));
}

/* Whole steps of dt, so that a resumed run repeats an unbroken one; only the last may be shorter. */
static void run(slar_solver *solver, const vlasov_options *o, double t, FILE *history, rate_fit *fit) {
    const double slack = 1e-6 * fmin(o->dt, o->t_end);
    int shown = -1, capped = 0;
    for (long step = 1; t < o->t_end - slack; step++) {
        check(slar_step(solver, t + o->dt > o->t_end + slack ? o->t_end - t : o->dt));
        check(slar_get_time(solver, &t));
        write_history_row(history, o->history, solver, fit);
        capped |= largest(solver, SLAR_DIAG_RANK_CAPPED) > 0;
        if (o->checkpoint && step % o->checkpoint_every == 0) check(slar_save(solver, o->checkpoint));

        const int percent = (int)(100 * (t + slack) / o->t_end);
        if (!o->quiet && percent != shown) {
            show_progress(solver, percent);
            shown = percent;
        }
    }
    if (shown >= 0) fputc('\n', stderr);
    if (capped) fputs("warning: the rank cap was reached; see the history's error_estimate\n", stderr);
}

static void report_damping(const rate_fit *fit) {
    if (fit->peaks < 2) printf("Too few peaks between t = %g and %.3g to fit a damping rate.\n", fit->from, fit->to);
    else printf("Fitted damping rate %.4f (theory -0.1534)\n", fitted_rate(fit));
}

int main(int argc, char **argv) {
    (void)argc;
    const vlasov_options o = read_vlasov_options(argv);
    require_writable(o.history);
    require_writable(o.phase_space);
    if (o.checkpoint) require_writable(o.checkpoint);

    slar_solver *solver = create_case(o.problem, o.nx, o.nv);
    if (o.restart) check(slar_restore(solver, o.restart));
    apply_settings(solver, &o);
    if (!o.restart) init_case(solver, o.problem);

    double t;
    check(slar_get_time(solver, &t));
    if (t > o.t_end * (1 + 1e-9)) usage_error("--t-end %g is before the checkpoint's time, %g", o.t_end, t);
    printf("%s on %d x %d, dt = %g, from t = %g to %g\n", o.problem->name, o.nx, o.nv, o.dt, t, o.t_end);
    fflush(stdout);

    /* Linear theory holds after the first peak, until particles are trapped or the grid recurs at t = nv. */
    rate_fit fit = {.from = 3, .to = fmin(20, 0.4 * o.nv)};
    FILE *history = o.restart ? resume_history(o.history, t * (1 - 1e-11), &fit) : start_history(o.history);
    write_history_row(history, o.history, solver, &fit);
    run(solver, &o, t, history, &fit);
    close_output(history, o.history);

    if (o.checkpoint) check(slar_save(solver, o.checkpoint));
    write_phase_space(solver, o.species, o.phase_space);
    printf("Wrote %s and %s\n", o.history, o.phase_space);
    if (o.problem == find_case("weak_landau")) report_damping(&fit);
    slar_destroy(&solver);
    return EXIT_SUCCESS;
}
