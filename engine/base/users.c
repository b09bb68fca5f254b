#include "base/users.h"

#include "base/clock.h"
#include "base/files.h"

#include <ctype.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

#define NO_ID UINT32_MAX

static uint32_t id_in_variable(const char *name) {
    const char *text = getenv(name);
    if (!text || !isdigit((unsigned char)*text))
        return NO_ID;
    char *end = NULL;
    unsigned long long id = strtoull(text, &end, 10);
    return *end || id > NO_ID ? NO_ID : (uint32_t)id;
}

bool user_behind_sudo(User *caller) {
    *caller = (User){id_in_variable("SUDO_UID"), id_in_variable("SUDO_GID")};
    return geteuid() == 0 && caller->id != 0 && caller->id != NO_ID;
}

bool user_is_self(uid_t user) {
    User caller;
    return user == geteuid() || (user_behind_sudo(&caller) && user == caller.id);
}

static bool is_stranger(uid_t user, uid_t trusted) {
    return user != trusted && !user_is_self(user);
}

bool file_is_foreign(const char *path, uid_t trusted, uid_t *owner) {
    struct stat status;
    if (lstat(path, &status) != 0)
        return false;
    if (S_ISLNK(status.st_mode) && !is_stranger(status.st_uid, trusted) && stat(path, &status) != 0)
        return false;
    if (owner)
        *owner = status.st_uid;
    return is_stranger(status.st_uid, trusted);
}

bool folder_was_usurped(const char *path, int64_t made_before) {
    if (!file_is_foreign(path, 0, NULL))
        return false;
#ifdef STATX_BTIME
    struct statx status;
    if (statx(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, STATX_BTIME, &status) == 0 &&
        (status.stx_mask & STATX_BTIME))
        return status.stx_btime.tv_sec * SECOND + status.stx_btime.tv_nsec / 1000 > made_before;
#endif
    (void)made_before;
    return geteuid() != 0; /* only root can give a folder away */
}

const char *ownership_text(Arena *arena, const char *path, uid_t owner) {
    const struct passwd *entry = getpwuid(owner);
    return entry ? arena_format(arena, "%s belongs to another user (%s)", path, entry->pw_name)
                 : arena_format(arena, "%s belongs to another user (uid %u)", path, owner);
}

/* Whoever owns the program or a folder above it could replace the program anyway. */
static bool controls_program(Arena *arena, uid_t user) {
    struct stat status;
    for (const char *at = path_of_program(); at[0] == '/' && at[1]; at = path_folder(arena, at))
        if (stat(at, &status) == 0 && status.st_uid == user)
            return true;
    return false;
}

const char *bundled_file_objection(Arena *arena, const char *path) {
    const char *objection = NULL;
    for (const char *at = path; at[0] == '/' && at[1] && !path_within(at, path_of_program());
         at = path_folder(arena, at)) {
        uid_t owner = NO_ID;
        if (file_is_foreign(at, 0, &owner) && !controls_program(arena, owner))
            objection = arena_format(arena, "%s, so it did not come with %s",
                                     ownership_text(arena, at, owner), path_of_program());
        else if (owner == NO_ID) /* a stranger could make it after this look */
            objection = arena_format(arena, "%s is missing", path);
    }
    return objection;
}
