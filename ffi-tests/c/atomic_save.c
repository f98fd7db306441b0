/* A write that fails or is killed part-way leaves the last checkpoint good. A file size limit is the full disk. */
#include <dirent.h>
#include <signal.h>

#include "bits.h"
#include "plasma.h"
#include "process.h"

#define FILE_NAME "run.slar"

static slar_solver *solver;
static rlim_t room;

static void save_on_a_full_disk(void *unused) {
    const uint64_t before = fingerprint(solver);
    (void)unused;
    signal(SIGXFSZ, SIG_IGN);
    set_limit(RLIMIT_FSIZE, room);
    const slar_status status = slar_save(solver, FILE_NAME);
    set_limit(RLIMIT_FSIZE, RLIM_INFINITY);
    FAILS(status, SLAR_ERROR_IO, FILE_NAME);
    EXPECT(fingerprint(solver) == before);
}

/* The kernel kills the process when the write reaches the limit. */
static void die_in_mid_write(void *unused) {
    (void)unused;
    signal(SIGXFSZ, SIG_DFL);
    set_limit(RLIMIT_FSIZE, room);
    slar_save(solver, FILE_NAME);
}

static uint64_t on_disk(void) {
    slar_solver *reader = create_case(&busy_plasma, 64, 256);
    OK(slar_restore(reader, FILE_NAME));
    return final_fingerprint(reader, 0);
}

/* How many files the working folder holds; removes them if asked to. */
static int files_here(int clear) {
    int count = 0;
    DIR *folder = opendir(".");
    for (struct dirent *entry; (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
        count++;
        if (clear) remove(entry->d_name);
    }
    closedir(folder);
    return count;
}

int main(void) {
    char folder[] = "atomic_save.XXXXXX";
    int64_t size;
    if (!mkdtemp(folder) || chdir(folder) != 0) return EXIT_FAILURE;
    solver = started(&busy_plasma, 64, 256);
    OK(slar_save(solver, FILE_NAME));
    const uint64_t old = fingerprint(solver);
    take_steps(solver, 3);
    OK(slar_checkpoint_size(solver, &size));

    const rlim_t rooms[] = {0, 10, (rlim_t)size / 2, (rlim_t)size - 1};
    for (int k = 0; k < COUNT(rooms); k++) {
        room = rooms[k];
        about("disk full after %ld bytes", (long)room);
        EXPECT(in_child(save_on_a_full_disk, NULL) == 0);
        EXPECT(on_disk() == old && files_here(0) == 1);
    }
    for (int k = 0; k < COUNT(rooms); k++) {
        room = rooms[k];
        about("killed after %ld bytes", (long)room);
        const int status = in_child(die_in_mid_write, NULL);
        EXPECT(WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ);
        EXPECT(on_disk() == old);
    }
    about("the next save");
    OK(slar_save(solver, FILE_NAME));
    EXPECT(on_disk() == final_fingerprint(solver, 0));
    files_here(1);
    EXPECT(chdir("..") == 0 && rmdir(folder) == 0);
    return verdict();
}
