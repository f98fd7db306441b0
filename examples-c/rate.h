/* Growth rate and frequency of an oscillating field norm, from a straight line through the logarithm of its peaks. */
#ifndef SLAR_EXAMPLES_RATE_H
#define SLAR_EXAMPLES_RATE_H

#include "common.h"

/* Set `from` and `to`, the times between which peaks count, and leave the rest zero. */
typedef struct {
    double from, to;
    double t[2], log_norm[2];
    int samples, peaks;
    double first_peak, last_peak, sum_t, sum_tt, sum_y, sum_ty;
} rate_fit;

static inline void rate_add(rate_fit *fit, double t, double norm) {
    const double t0 = fit->t[0], t1 = fit->t[1], y0 = fit->log_norm[0], y1 = fit->log_norm[1];
    const double y = log(fmax(norm, 1e-300));
    if (fit->samples >= 2 && y1 > y0 && y1 >= y && t1 >= fit->from && t1 <= fit->to) {
        /* The top of the parabola through the last three samples. */
        const double slope = (y1 - y0) / (t1 - t0), bend = ((y - y1) / (t - t1) - slope) / (t - t0);
        const double at = (t0 + t1 - slope / bend) / 2, top = y0 + (at - t0) * (slope + bend * (at - t1));
        if (fit->peaks++ == 0) fit->first_peak = at;
        fit->last_peak = at;
        fit->sum_t += at;
        fit->sum_tt += at * at;
        fit->sum_y += top;
        fit->sum_ty += at * top;
    }
    fit->t[0] = t1;
    fit->t[1] = t;
    fit->log_norm[0] = y1;
    fit->log_norm[1] = y;
    fit->samples++;
}

/* Both results are NaN with fewer than two peaks. */
static inline double fitted_rate(const rate_fit *fit) {
    if (fit->peaks < 2) return NAN;
    return (fit->peaks * fit->sum_ty - fit->sum_t * fit->sum_y) / (fit->peaks * fit->sum_tt - fit->sum_t * fit->sum_t);
}

/* The norm of a standing wave peaks twice a period. */
static inline double fitted_frequency(const rate_fit *fit) {
    return fit->peaks < 2 ? NAN : PI * (fit->peaks - 1) / (fit->last_peak - fit->first_peak);
}

#endif
