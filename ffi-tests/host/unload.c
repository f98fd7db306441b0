/* A thread loads the library, fails a call and unloads it. The thread's message must not leave behind a
   destructor whose code is gone when the thread ends. */
#include "plasma.h"
#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static void *load_fail_unload(void *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    REQUIRE(library);
    __typeof__(slar_vlasov_create) *create = dlsym(library, "slar_vlasov_create");
    __typeof__(slar_last_error) *last_error = dlsym(library, "slar_last_error");
    REQUIRE(create && last_error);

    const slar_axis x = {0, 1, -12345, SLAR_PERIODIC};
    slar_solver *solver = NULL;
    REQUIRE(!strstr(last_error(), "-12345"));
    REQUIRE(create(&x, &solver) == SLAR_ERROR_ARGUMENT && !solver);
    REQUIRE(strstr(last_error(), "-12345"));
    REQUIRE(dlclose(library) == 0);
    return NULL;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2 && !dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD));
    for (int round = 0; round < 3; round++) {
        pthread_t thread;
        REQUIRE(pthread_create(&thread, NULL, load_fail_unload, argv[1]) == 0);
        REQUIRE(pthread_join(thread, NULL) == 0);
    }
    return 0;
}
