/* Whose files are whose. What insdog finds by searching, it obeys only if no stranger put it there.
 */
#pragma once

#include "base/arena.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct User {
    uid_t id;
    gid_t group; /* -1 if it is not known */
} User;

/* Whether this is root by way of sudo, and for whom. Anybody can set SUDO_UID, so only root
 * believes it. */
bool user_behind_sudo(User *caller);
/* Whether it is the effective user, or the one behind sudo. */
bool user_is_self(uid_t user);
/* Whether the path, or what it links to, belongs to a user who is neither oneself nor `trusted`.
 * A missing file is nobody's, and leaves `owner` (may be NULL) as it is. */
bool file_is_foreign(const char *path, uid_t trusted, uid_t *owner);
/* Whether the folder, which one made before that moment of the wall clock, is now another user's
 * folder of the same name. One that root has only given away is not. */
bool folder_was_usurped(const char *path, int64_t made_before);
/* "PATH belongs to USER". */
const char *ownership_text(Arena *arena, const char *path, uid_t owner);
/* For a path below path_beside_program: why it cannot have come with the program, or NULL. Beside a
 * program in /tmp, anybody can make such a path. */
const char *bundled_file_objection(Arena *arena, const char *path);
