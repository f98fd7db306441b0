#include "plasma.h"
#include <string.h>
#include <unistd.h>

static unsigned long long status_field(const char *format) {
    unsigned long long value = 0;
    char line[256];
    int found = 0;
    FILE *status = fopen("/proc/self/status", "r");
    REQUIRE(status);
    while (!found && fgets(line, sizeof line, status)) found = sscanf(line, format, &value);
    fclose(status);
    REQUIRE(found == 1);
    return value;
}

static unsigned long long threads(void) { return status_field("Threads: %llu"); }

/* A callback sees a thread that lives only as long as the step. */
static int32_t count_threads(double t, int32_t n, const double *x, double *e, void *most) {
    unsigned long long now = threads(), *peak = most;
    (void)t, (void)x;
    if (now > *peak) *peak = now;
    memset(e, 0, (size_t)n * sizeof *e);
    return 0;
}

int main(void) {
    const unsigned long long caught = status_field("SigCgt: %llx"), ignored = status_field("SigIgn: %llx");
    unsigned long long most = 0;
    slar_solver *solver = start_landau(2048, 2048);
    SUCCEEDS(slar_vlasov_set_drive(solver, count_threads, &most));
    SUCCEEDS(slar_advance(solver, 0.3, 0.1));
    REQUIRE(most == 1 && threads() == 1);
    REQUIRE(status_field("SigCgt: %llx") == caught && status_field("SigIgn: %llx") == ignored);

    SUCCEEDS(slar_set_threads(solver, 2));
    SUCCEEDS(slar_advance(solver, 0.5, 0.1));
    REQUIRE(most > 1);
    slar_destroy(&solver);
    /* The kernel may list a thread for a moment after it has been joined. */
    for (int i = 0; i < 1000 && threads() > 1; i++) usleep(10000);
    REQUIRE(threads() == 1);
    return 0;
}
