/* Assertions. A bound prints what it measured, and a test goes on after a failure; main returns verdict(). */
#ifndef SLAR_TESTS_CHECK_H
#define SLAR_TESTS_CHECK_H

#include <stdarg.h>
#include <string.h>

#include "common.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define OK(call) succeeded((call), #call, __FILE__, __LINE__)
#define EXPECT(condition) expect((condition), #condition, __FILE__, __LINE__)
/* The call fails with this status, and its message holds each of the words that follow. */
#define FAILS(call, status, ...) failed_with((call), (status), (const char *[]){__VA_ARGS__, NULL}, #call, __LINE__)

static int failures;
static char subject[200];

/* Names what the next checks are about. */
static inline void about(const char *format, ...) {
    va_list values;
    va_start(values, format);
    vsnprintf(subject, sizeof subject, format, values);
    va_end(values);
}

static inline void succeeded(slar_status status, const char *call, const char *file, int line) {
    if (status == SLAR_OK) return;
    printf("FAIL %s: %s:%d: %s gave %d: %s\n", subject, file, line, call, status, slar_last_error());
    exit(EXIT_FAILURE);
}

static inline void expect(int holds, const char *condition, const char *file, int line) {
    if (holds) return;
    printf("FAIL %s: %s:%d: %s\n", subject, file, line, condition);
    failures++;
}

static inline void failed_with(slar_status got, slar_status wanted, const char **words, const char *call, int line) {
    const char *message = got == SLAR_OK ? "" : slar_last_error();
    int right = got == wanted;
    for (; *words; words++) right &= strstr(message, *words) != NULL;
    printf("%s line %d: %s gave %d (wanted %d): %s\n", right ? "ok  " : "FAIL", line, call, got, wanted, message);
    failures += !right;
}

static inline void between(const char *what, double value, double least, double most) {
    const int holds = value >= least && value <= most;
    printf("%s %s: %s = %.4g in [%.4g, %.4g]\n", holds ? "ok  " : "FAIL", subject, what, value, least, most);
    fflush(stdout);
    failures += !holds;
}

static inline void at_most(const char *what, double size, double most) { between(what, fabs(size), 0, most); }

static inline void at_least(const char *what, double value, double least) { between(what, value, least, INFINITY); }

static inline void close_to(const char *what, double value, double wanted, double tolerance) {
    between(what, value, wanted - tolerance, wanted + tolerance);
}

/* The larger size; unlike fmax, it keeps a NaN. */
static inline double worse(double a, double b) { return isnan(a) || fabs(a) > fabs(b) ? fabs(a) : fabs(b); }

static inline int verdict(void) {
    if (failures) printf("%d checks failed\n", failures);
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}

#endif
