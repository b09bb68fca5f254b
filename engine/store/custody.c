#include "store/custody.h"

#include "base/files.h"
#include "base/text.h"
#include "base/users.h"
#include "store/place.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static const char *const store_files[] = {STORE_FILE_NAMES};

static bool is_dots(const char *name) {
    return text_equal(name, ".") || text_equal(name, "..");
}

static bool may_write_in(User user, const char *folder) {
    struct stat status;
    return stat(folder, &status) == 0 &&
           (status.st_uid == user.id || (status.st_mode & S_IWOTH) ||
            (status.st_gid == user.group && (status.st_mode & S_IWGRP)));
}

bool custody_make_folder(Arena *arena, const char *folder) {
    User caller;
    if (user_behind_sudo(&caller) && access(folder, F_OK) != 0) {
        const char *parent = path_folder(arena, folder);
        if (!text_equal(parent, folder) && custody_make_folder(arena, parent) &&
            may_write_in(caller, parent) && mkdir(folder, S_IRWXU) == 0) {
            int refused = lchown(folder, caller.id, caller.group); /* it then stays root's */
            (void)refused;
        }
    }
    return folder_make(folder, S_IRWXU);
}

/* The check of the owners would be worthless if others could add a file after it. */
static void shut_out_writers(Arena *arena, const char *folder) {
    struct stat status;
    if (stat(folder, &status) != 0 || !(status.st_mode & (S_IRWXG | S_IRWXO)))
        return;
    mode_t private_mode = status.st_mode & S_IRWXU;
    mode_t modes = status.st_mode;
    for (size_t i = 0; i < COUNT_OF(store_files); i++)
        if (stat(path_join(arena, folder, store_files[i]), &status) == 0)
            modes |= status.st_mode;
    if (modes & (S_IWGRP | S_IWOTH))
        chmod(folder, private_mode);
}

static const char *objection_to(Arena *arena, const char *path, uid_t trusted) {
    uid_t owner = 0;
    return file_is_foreign(path, trusted, &owner) ? ownership_text(arena, path, owner) : NULL;
}

/* Root's files are no stranger's: sudo leaves them. A run's folder names processes to end. */
static const char *objection_to_files(Arena *arena, const char *folder) {
    const char *objection = NULL;
    for (size_t i = 0; i < COUNT_OF(store_files) && !objection; i++)
        objection = objection_to(arena, path_join(arena, folder, store_files[i]), 0);
    const char *runs = path_join(arena, folder, RUNS_FOLDER);
    DIR *listing = opendir(runs);
    for (const struct dirent *entry; listing && !objection && (entry = readdir(listing));)
        if (!is_dots(entry->d_name))
            objection = objection_to(arena, path_join(arena, runs, entry->d_name), 0);
    if (listing)
        closedir(listing);
    return objection;
}

bool custody_claim(const char *folder, Buffer *error) {
    Arena arena = {0};
    const char *objection = custody_make_folder(&arena, folder)
                                ? objection_to(&arena, folder, geteuid())
                                : strerror(errno);
    if (!objection) {
        shut_out_writers(&arena, folder);
        objection = objection_to_files(&arena, folder);
    }
    if (objection)
        buffer_format(error, "cannot use the store %s/" DATABASE_FILE ": %s; " NAME_A_STORE, folder,
                      objection);
    arena_free(&arena);
    return !objection;
}

/* Follows no link, leaves a file that has a second name, and stays on the device, so that nothing
 * outside the store changes hands. It opens only folders: closing a file would drop its locks. */
static void give(int parent, const char *name, dev_t device, User caller) {
    struct stat status;
    if (fstatat(parent, name, &status, AT_SYMLINK_NOFOLLOW) != 0 || status.st_dev != device)
        return;
    bool is_folder = S_ISDIR(status.st_mode);
    if (status.st_uid == 0 && (is_folder || status.st_nlink == 1) &&
        fchownat(parent, name, caller.id, caller.group, AT_SYMLINK_NOFOLLOW) != 0)
        return;
    if (!is_folder || !user_is_self(status.st_uid))
        return;
    int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *listing = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (!is_dots(entry->d_name))
            give(descriptor, entry->d_name, device, caller);
    closedir(listing);
}

void custody_hand_back(const char *folder) {
    User caller;
    int descriptor =
        user_behind_sudo(&caller) ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return;
    struct stat status;
    if (fstat(descriptor, &status) == 0 && status.st_uid == caller.id) {
        /* These are made now, so that a run which is killed later leaves them the caller's. */
        mkdirat(descriptor, RUNS_FOLDER, S_IRWXU);
        mknodat(descriptor, LOCKS_FILE, S_IFREG | S_IRUSR | S_IWUSR, 0);
        for (size_t i = 0; i < COUNT_OF(store_files); i++)
            give(descriptor, store_files[i], status.st_dev, caller);
    }
    close(descriptor);
}
