/* A thread loads the library, uses it, closes it and ends. Nothing may be left to run code that has gone.
 *
 *   host_unload LIBRARY [--unloads]
 *
 * libslar.so stays loaded by design. A host's own plug-in, linked with libslar.a, really unloads.
 */
#include "plasma.h"
#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#define FROM(library, function) ((__typeof__(function) *)dlsym(library, #function))

static const char *path;

static int is_loaded(void) {
    void *library = dlopen(path, RTLD_NOW | RTLD_NOLOAD);
    if (library) dlclose(library);
    return library != NULL;
}

/* Leaves a message with the thread. */
static void *fail_a_call(void *unused) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const slar_axis x = {0, 1, -12345, SLAR_PERIODIC};
    slar_solver *solver = NULL;
    REQUIRE(library && !strstr(FROM(library, slar_last_error)(), "-12345"));
    REQUIRE(FROM(library, slar_vlasov_create)(&x, &solver) == SLAR_ERROR_ARGUMENT && !solver);
    REQUIRE(strstr(FROM(library, slar_last_error)(), "-12345"));
    REQUIRE(dlclose(library) == 0);
    return unused;
}

/* Leaves the buffer of the matrix product with the thread, whose destructor runs after the dlclose. */
static void *take_a_step(void *unused) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const slar_axis x = {0, 4 * M_PI, 16, SLAR_PERIODIC}, v = {-8, 8, 32, SLAR_ZERO};
    slar_solver *solver = NULL;
    REQUIRE(library && FROM(library, slar_vlasov_create)(&x, &solver) == SLAR_OK);
    REQUIRE(FROM(library, slar_vlasov_add_species)(solver, &v, 1, 1, NULL) == SLAR_OK);
    REQUIRE(FROM(library, slar_set_threads)(solver, 2) == SLAR_OK);
    REQUIRE(FROM(library, slar_init_profile)(solver, 0, landau, NULL) == SLAR_OK);
    REQUIRE(FROM(library, slar_step)(solver, 0.1) == SLAR_OK);
    FROM(library, slar_destroy)(&solver);
    REQUIRE(dlclose(library) == 0);
    return unused;
}

static void in_a_thread(void *(*body)(void *)) {
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, body, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

int main(int argc, char **argv) {
    REQUIRE(argc > 1);
    const int unloads = argc > 2;
    path = argv[1];
    REQUIRE(!is_loaded());
    for (int round = 0; round < 3; round++) {
        in_a_thread(fail_a_call);
        REQUIRE(is_loaded() == !unloads);
    }
    for (int round = 0; round < 3; round++) in_a_thread(take_a_step);
    return 0;
}
