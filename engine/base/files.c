#include "base/files.h"

#include "base/text.h"
#include "base/uses.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_CHUNK = 16 * 1024 };

typedef struct Guard {
    const void *owner;
    struct stat status;
} Guard;

/* Locks belong to the process, so their guards do too. */
static VEC(Guard) guards;

bool file_is_same(const struct stat *one, const struct stat *other) {
    return one->st_ino == other->st_ino && one->st_dev == other->st_dev;
}

void file_guard(const void *owner, const char *path) {
    Guard guard = {.owner = owner};
    if (stat(path, &guard.status) == 0)
        VEC_PUSH(guards, guard);
}

void file_end_guards(const void *owner) {
    size_t kept = 0;
    for (size_t i = 0; i < guards.count; i++)
        if (guards.items[i].owner != owner)
            guards.items[kept++] = guards.items[i];
    guards.count = kept;
    if (!kept)
        VEC_FREE(guards);
}

static bool is_guarded(const struct stat *status) {
    for (size_t i = 0; i < guards.count; i++)
        if (file_is_same(&guards.items[i].status, status))
            return true;
    return false;
}

/* If the path comes to name a guarded file between the look and the opening, the descriptor must
 * stay open for good. */
int file_open_at(int folder, const char *path, int flags, mode_t mode) {
    struct stat status;
    if ((flags & O_ACCMODE) == O_RDONLY)
        uses_note_file(path, FILE_IS_READ);
    if (!guards.count || fstatat(folder, path, &status, 0) != 0 || !is_guarded(&status)) {
        int descriptor = openat(folder, path, flags | O_CLOEXEC, mode);
        if (descriptor < 0 || !guards.count || fstat(descriptor, &status) != 0 ||
            !is_guarded(&status))
            return descriptor;
    }
    errno = EBUSY;
    return -1;
}

/* Closes it, and keeps the errno of an earlier failure. */
static bool close_after(int descriptor, bool succeeded) {
    int cause = errno;
    bool closed = close(descriptor) == 0;
    if (!succeeded)
        errno = cause;
    return succeeded && closed;
}

bool file_read_all(int descriptor, size_t limit, Buffer *out) {
    struct stat status;
    size_t expected = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    for (size_t total = 0; total <= limit && expected <= limit;) {
        size_t room = expected > total ? expected - total + READ_CHUNK : READ_CHUNK;
        ssize_t got = read(descriptor, buffer_reserve(out, room), room);
        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0)
            return got == 0;
        total += (size_t)got;
        buffer_set_length(out, out->length + (size_t)got);
    }
    errno = EFBIG;
    return false;
}

bool file_read(const char *path, size_t limit, Buffer *out) {
    int descriptor = file_open_at(AT_FDCWD, path, O_RDONLY, 0);
    return descriptor >= 0 && close_after(descriptor, file_read_all(descriptor, limit, out));
}

bool file_write_all(int descriptor, const void *data, size_t length) {
    const char *at = data;
    while (length) {
        ssize_t written = write(descriptor, at, length);
        if (written >= 0) {
            at += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) { /* an inherited stream may be non-blocking */
            poll(&(struct pollfd){descriptor, POLLOUT, 0}, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

static bool write_to(const char *path, int flags, const void *data, size_t length) {
    int descriptor = file_open_at(AT_FDCWD, path, O_WRONLY | flags, 0666);
    return descriptor >= 0 && close_after(descriptor, file_write_all(descriptor, data, length));
}

bool file_replace(const char *path, const void *data, size_t length) {
    struct stat status;
    if (strcmp(path, "/dev/stdout") == 0)
        return file_write_all(STDOUT_FILENO, data, length);
    uses_note_file(path, FILE_IS_WRITTEN);
    bool exists = stat(path, &status) == 0;
    if (exists && (!S_ISREG(status.st_mode) || is_guarded(&status)))
        return write_to(path, 0, data, length);
    /* realpath alone would follow a stranger's link in /tmp that the kernel refuses to follow. */
    char resolved[PATH_MAX];
    const char *target = exists && realpath(path, resolved) ? resolved : path;
    /* A draft that somebody else had made would stay that user's to rewrite. */
    uint32_t lot = 0;
    if (getrandom(&lot, sizeof lot, GRND_NONBLOCK) < 0)
        lot = (uint32_t)getpid();
    Buffer draft = {0};
    buffer_format(&draft, "%s.%08x.tmp", target, lot);
    bool replaced =
        write_to(draft.data, O_CREAT | O_EXCL, data, length) && rename(draft.data, target) == 0;
    int cause = errno;
    if (!replaced)
        unlink(draft.data);
    buffer_free(&draft);
    errno = cause;
    return replaced;
}

static bool make_one_folder(const char *path, mode_t mode) {
    struct stat status;
    if (mkdir(path, mode) == 0)
        return true;
    int cause = errno == EEXIST ? ENOTDIR : errno;
    bool exists = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    errno = cause;
    return exists;
}

bool folder_make(const char *path, mode_t mode) {
    if (make_one_folder(path, mode))
        return true;
    if (errno != ENOENT || !*path)
        return false;
    char *parent = xstrdup(path);
    for (char *slash = strchr(parent + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        make_one_folder(parent, mode); /* a failure shows in the last step */
        *slash = '/';
    }
    free(parent);
    return make_one_folder(path, mode);
}

DIR *folder_list_unlinked(const char *path) {
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *folder = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    if (descriptor >= 0 && !folder)
        close_after(descriptor, false);
    return folder;
}

static bool remove_at(int parent, const char *name) {
    struct stat status;
    if (fstatat(parent, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT;
    if (!S_ISDIR(status.st_mode))
        return unlinkat(parent, name, 0) == 0 || errno == ENOENT;
    /* Tests leave read-only folders behind. Another user's is left as it is, since that user
     * could put a link in its place. */
    if ((status.st_mode & S_IRWXU) != S_IRWXU && status.st_uid == geteuid())
        fchmodat(parent, name, S_IRWXU, 0);
    int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *folder = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    if (!folder)
        return false;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            remove_at(descriptor, entry->d_name); /* a failure shows in the last step */
    closedir(folder);
    return unlinkat(parent, name, AT_REMOVEDIR) == 0 || errno == ENOENT;
}

bool folder_remove(const char *path) {
    enum { TRIES = 5 }; /* a process that is just ending may add a last file */
    for (int tries = 1; !remove_at(AT_FDCWD, path); tries++)
        if (errno != ENOTEMPTY || tries == TRIES)
            return false;
    return true;
}

char *path_join(Arena *arena, const char *folder, const char *path) {
    if (path[0] == '/')
        return arena_strdup(arena, path);
    return arena_format(arena, "%s/%s", strcmp(folder, "/") == 0 ? "" : folder, path);
}

char *path_tidy(Arena *arena, const char *path) {
    Buffer tidy = {0};
    for (const char *at = path; *(at += strspn(at, "/"));) {
        size_t length = strcspn(at, "/");
        const char *last = path_name(buffer_text(&tidy));
        struct stat status;
        if (length == 2 && text_starts_with(at, "..") && *last && !text_equal(last, "..") &&
            lstat(buffer_text(&tidy), &status) == 0 && S_ISDIR(status.st_mode))
            buffer_set_length(&tidy, (size_t)(last - buffer_text(&tidy)) - 1);
        else if (length != 1 || *at != '.')
            buffer_format(&tidy, "/%.*s", (int)length, at);
        at += length;
    }
    if (!tidy.length)
        buffer_add_char(&tidy, '/');
    return buffer_finish(&tidy, arena);
}

char *path_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return arena_strdup(arena, ".");
    return arena_text(arena, path, slash == path ? 1 : (size_t)(slash - path));
}

const char *path_within(const char *folder, const char *path) {
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

char *path_between(Arena *arena, const char *folder, const char *path) {
    Buffer way = {0};
    for (; folder[1] && !path_within(folder, path); folder = path_folder(arena, folder))
        buffer_add_text(&way, "../");
    buffer_add_text(&way, folder[1] ? path_within(folder, path) : path + 1);
    return buffer_finish(&way, arena);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_stem(Arena *arena, const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return arena_text(arena, name, dot && dot != name ? (size_t)(dot - name) : strlen(name));
}

const char *path_of_program(void) {
    static char path[PATH_MAX];
    if (!path[0] && readlink("/proc/self/exe", path, sizeof path - 1) <= 0)
        return program_invocation_name;
    return path;
}

const char *path_beside_program(Arena *arena, const char *path) {
    const char *home = path_folder(arena, path_of_program());
    const char *built = path_join(arena, home, path);
    return access(built, F_OK) == 0 ? built : path_join(arena, path_folder(arena, home), path);
}
