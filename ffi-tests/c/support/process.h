/* Child processes, for tests that set limits or die, and Linux's account of this process. */
#ifndef SLAR_TESTS_PROCESS_H
#define SLAR_TESTS_PROCESS_H

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

/* Sets the soft limit; RLIM_INFINITY lifts it as far as the hard one allows. */
static inline void set_limit(int resource, rlim_t value) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0) abort();
    limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
    if (setrlimit(resource, &limit) != 0) abort();
}

/* Runs `body` in a child, and returns its wait status. */
static inline int in_child(void (*body)(void *), void *data) {
    int status;
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        failures = 0;
        set_limit(RLIMIT_CORE, 0);
        body(data);
        exit(verdict());
    }
    if (child < 0 || waitpid(child, &status, 0) != child) abort();
    return status;
}

/* A number from /proc/self/status, such as "Threads:" or "VmRSS:" (in KiB). */
static inline long process_status(const char *key) {
    char line[256];
    long value = -1;
    FILE *file = fopen("/proc/self/status", "r");
    if (!file) abort();
    while (fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) value = atol(line + strlen(key));
    fclose(file);
    return value;
}

#endif
