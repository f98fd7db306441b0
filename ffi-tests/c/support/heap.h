/* Using up the heap, as a host does under `ulimit -v`. */
#ifndef SLAR_TESTS_HEAP_H
#define SLAR_TESTS_HEAP_H

#include "process.h"

/* Takes every block that malloc has left, as a linked list. */
static inline void **fill_heap(void) {
    void **list = NULL;
    set_limit(RLIMIT_AS, (rlim_t)process_status("VmSize:") * 1024);
    for (size_t size = 1 << 20; size >= sizeof *list; size = size > 2048 ? size / 2 : size - 8)
        for (void **block; (block = malloc(size)); list = block) *block = list;
    return list;
}

static inline void empty_heap(void **list) {
    set_limit(RLIMIT_AS, RLIM_INFINITY);
    for (void **next; list; list = next) {
        next = *list;
        free(list);
    }
}

#endif
