/* Saving respects a write-protected file, and keeps a file's permissions, group and access control list. */
#define _DEFAULT_SOURCE
#include <grp.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "bits.h"
#include "plasma.h"
#include "process.h"

#define FILE_NAME "run.slar"
#define ACCESS_LIST "system.posix_acl_access"

/* Made up, for a test that runs as root. */
enum { USER = 54321, OWN_GROUP = 54322, PROJECT_GROUP = 54323, FOREIGN_GROUP = 54324 };

static slar_solver *solver;

static struct stat on_disk(void) {
    struct stat file;
    if (stat(FILE_NAME, &file) != 0) abort();
    return file;
}

static void is_refused(void) {
    const ino_t before = on_disk().st_ino;
    FAILS(slar_save(solver, FILE_NAME), SLAR_ERROR_IO, FILE_NAME);
    EXPECT(on_disk().st_ino == before);
}

/* Saves over a file of this group and mode. */
static struct stat replaced(gid_t group, mode_t mode) {
    EXPECT(chown(FILE_NAME, (uid_t)-1, group) == 0 && chmod(FILE_NAME, mode) == 0);
    OK(slar_save(solver, FILE_NAME));
    return on_disk();
}

static void keeps_group(gid_t group) {
    const struct stat file = replaced(group, 0640);
    EXPECT(file.st_gid == group && (file.st_mode & 0777) == 0640);
}

static void keeps_access_list(void) {
    /* Linux's format: a version, then the entries of the owner, one more user, the group, the mask and the others. */
    const struct {
        uint32_t version;
        struct {
            uint16_t tag, rights;
            uint32_t id;
        } entries[5];
    } list = {2, {{0x01, 6, ~0u}, {0x02, 4, USER}, {0x04, 0, ~0u}, {0x10, 4, ~0u}, {0x20, 0, ~0u}}};
    char kept[sizeof list];
    if (setxattr(FILE_NAME, ACCESS_LIST, &list, sizeof list, 0) != 0) {
        puts("this file system has no access control lists");
        return;
    }
    OK(slar_save(solver, FILE_NAME));
    EXPECT(getxattr(FILE_NAME, ACCESS_LIST, kept, sizeof kept) == sizeof list && !memcmp(kept, &list, sizeof list));
    EXPECT(removexattr(FILE_NAME, ACCESS_LIST) == 0);
}

static void become_user(void) {
    EXPECT(setgroups(1, &(gid_t){PROJECT_GROUP}) == 0 && setgid(OWN_GROUP) == 0 && setuid(USER) == 0);
}

static void user_meets_file_of_another(void *unused) {
    (void)unused;
    become_user();
    is_refused();
}

static void user_meets_own_file(void *unused) {
    (void)unused;
    become_user();
    /* The file's group is one that the user is not in. The user's own must not gain its rights. */
    const struct stat file = replaced((gid_t)-1, 0664);
    EXPECT(file.st_gid == OWN_GROUP && (file.st_mode & 0777) == 0644);
    keeps_group(PROJECT_GROUP);
}

int main(void) {
    char folder[] = "save_permissions.XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0) return EXIT_FAILURE;
    solver = started(&busy_plasma, 16, 32);
    umask(027);
    OK(slar_save(solver, FILE_NAME));
    EXPECT((on_disk().st_mode & 0777) == 0640);

    about("write-protected");
    EXPECT(chmod(FILE_NAME, 0444) == 0);
    is_refused();
    EXPECT(chmod(FILE_NAME, 0644) == 0);

    about("groups");
    gid_t groups[256];
    const int count = getgroups(COUNT(groups), groups);
    for (int k = 0; k < count; k++) keeps_group(groups[k]);
    keeps_access_list();

    about("other users");
    if (geteuid() == 0 && chown(".", USER, OWN_GROUP) == 0) {
        EXPECT(chmod(FILE_NAME, 0644) == 0 && in_child(user_meets_file_of_another, NULL) == 0);
        EXPECT(chown(FILE_NAME, USER, (gid_t)-1) == 0);
        keeps_group(FOREIGN_GROUP);
        EXPECT(on_disk().st_uid == USER && in_child(user_meets_own_file, NULL) == 0);
    } else {
        puts("only root can try other users");
    }
    slar_destroy(&solver);
    EXPECT(remove(FILE_NAME) == 0 && chdir("..") == 0 && rmdir(folder) == 0);
    return verdict();
}
