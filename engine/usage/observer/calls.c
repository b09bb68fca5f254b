#include "usage/observer/calls.h"

#include "base/files.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

/* The kernel's AUDIT_ARCH values. */
#if defined(__x86_64__) && !defined(__ILP32__)
#define ARCHITECTURE 0xC000003EU
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define ARCHITECTURE 0xC00000B7U
#else
#define ARCHITECTURE 0U
#endif

/* These calls are newer than some C libraries, and have one number on all processors. */
enum { IO_URING_SETUP = 425, MOVE_MOUNT = 429, OPENAT2 = 437, FACCESSAT2 = 439, FCHMODAT2 = 452 };
enum { FIRST_X32_CALL = 0x40000000, SMALLEST_PAGE = 4096, RENAME_EXCHANGES = 2 };

enum {
    LOOKS_AT_LINK = ACCESS_LOOKS | ACCESS_NO_FOLLOW,
    FINDS_LINK = ACCESS_FINDS | ACCESS_NO_FOLLOW,
    MAKES = ACCESS_WRITES | ACCESS_NO_FOLLOW,
    REMOVES = MAKES | ACCESS_REPLACES,
    MOVES_OUT = REMOVES | ACCESS_READS,
    MOVES_IN = REMOVES | ACCESS_MOVES_IN,
    SHARES = ACCESS_READS | ACCESS_TOUCHES,
    RUNS = ACCESS_READS | ACCESS_RUNS
};

/* A path among a call's arguments, which are counted from 1. Without a folder's descriptor it
 * starts at the current folder, and without a name it is the descriptor's own. */
typedef struct Operand {
    int folder, name;
    unsigned access;
} Operand;

typedef enum { PLAIN, STATS, OPENS, OPENS_BY_STRUCT, RENAMES, HIDES, RING, HANDLER } CallKind;

typedef struct CallShape {
    int number;
    CallKind kind;
    Operand operands[2];
    int flags; /* the argument that has them, or 0 */
} CallShape;

/* The most frequent come first, since the filter tries them in order. */
static const CallShape shapes[] = {
    {SYS_openat, OPENS, {{1, 2, 0}}, 3},
#ifdef SYS_newfstatat
    {SYS_newfstatat, STATS, {{1, 2, ACCESS_LOOKS}}, 4},
#endif
    {SYS_statx, STATS, {{1, 2, ACCESS_LOOKS}}, 3},
#ifdef SYS_open
    {SYS_readlink, PLAIN, {{0, 1, FINDS_LINK}}, 0},
    {SYS_access, PLAIN, {{0, 1, ACCESS_FINDS}}, 0},
    {SYS_open, OPENS, {{0, 1, 0}}, 2},
    {SYS_stat, PLAIN, {{0, 1, ACCESS_LOOKS}}, 0},
    {SYS_lstat, PLAIN, {{0, 1, LOOKS_AT_LINK}}, 0},
    {SYS_getdents, PLAIN, {{1, 0, ACCESS_LISTS}}, 0},
    {SYS_creat, PLAIN, {{0, 1, ACCESS_WRITES | ACCESS_REPLACES}}, 0},
    {SYS_mkdir, PLAIN, {{0, 1, MAKES}}, 0},
    {SYS_mknod, PLAIN, {{0, 1, MAKES}}, 0},
    {SYS_symlink, PLAIN, {{0, 2, MAKES}}, 0},
    {SYS_link, PLAIN, {{0, 1, SHARES}, {0, 2, MAKES}}, 0},
    {SYS_unlink, PLAIN, {{0, 1, REMOVES}}, 0},
    {SYS_rmdir, PLAIN, {{0, 1, REMOVES}}, 0},
    {SYS_rename, PLAIN, {{0, 1, MOVES_OUT}, {0, 2, MOVES_IN}}, 0},
    {SYS_chmod, PLAIN, {{0, 1, ACCESS_TOUCHES}}, 0},
    {SYS_chown, PLAIN, {{0, 1, ACCESS_TOUCHES}}, 0},
    {SYS_utime, PLAIN, {{0, 1, ACCESS_TOUCHES}}, 0},
    {SYS_utimes, PLAIN, {{0, 1, ACCESS_TOUCHES}}, 0},
#endif
#ifdef SYS_renameat
    {SYS_renameat, PLAIN, {{1, 2, MOVES_OUT}, {3, 4, MOVES_IN}}, 0},
#endif
    {SYS_renameat2, RENAMES, {{1, 2, MOVES_OUT}, {3, 4, MOVES_IN}}, 5},
    {OPENAT2, OPENS_BY_STRUCT, {{1, 2, 0}}, 3},
    {SYS_readlinkat, PLAIN, {{1, 2, FINDS_LINK}}, 0},
    {SYS_faccessat, PLAIN, {{1, 2, ACCESS_FINDS}}, 0},
    {FACCESSAT2, PLAIN, {{1, 2, ACCESS_FINDS}}, 4},
    {SYS_getdents64, PLAIN, {{1, 0, ACCESS_LISTS}}, 0},
    {SYS_chdir, PLAIN, {{0, 1, ACCESS_FINDS}}, 0},
    {SYS_execve, PLAIN, {{0, 1, RUNS}}, 0},
    {SYS_execveat, PLAIN, {{1, 2, RUNS}}, 5},
    {SYS_truncate, PLAIN, {{0, 1, ACCESS_WRITES}}, 0},
    {SYS_mkdirat, PLAIN, {{1, 2, MAKES}}, 0},
    {SYS_mknodat, PLAIN, {{1, 2, MAKES}}, 0},
    {SYS_symlinkat, PLAIN, {{2, 3, MAKES}}, 0},
    {SYS_linkat, PLAIN, {{1, 2, SHARES}, {3, 4, MAKES}}, 0},
    {SYS_unlinkat, PLAIN, {{1, 2, REMOVES}}, 0},
    {SYS_fchmodat, PLAIN, {{1, 2, ACCESS_TOUCHES}}, 0},
    {FCHMODAT2, PLAIN, {{1, 2, ACCESS_TOUCHES}}, 4},
    {SYS_fchownat, PLAIN, {{1, 2, ACCESS_TOUCHES}}, 5},
    {SYS_utimensat, PLAIN, {{1, 2, ACCESS_TOUCHES}}, 4},
    {.number = SYS_chroot, HIDES},
    {.number = SYS_pivot_root, HIDES},
    {.number = SYS_mount, HIDES},
    {.number = MOVE_MOUNT, HIDES},
    {.number = SYS_setns, HIDES},
    {.number = SYS_open_by_handle_at, HIDES},
    {.number = IO_URING_SETUP, RING},
    {.number = SYS_rt_sigaction, HANDLER},
};

bool calls_make_filter(Arena *arena, Trap *trap) {
    enum { LOAD = 0x20, IF_EQUAL = 0x15, IF_AT_LEAST = 0x35, IF_ANY_BIT = 0x45, RETURN = 0x06 };
    enum { NUMBER_AT = 0, ARCHITECTURE_AT = 4, ARGUMENTS_AT = 16, MOST_STEPS_A_CALL = 5 };
    static const FilterStep wait = {RETURN, 0, 0, 0x7fc00000};
    static const FilterStep pass = {RETURN, 0, 0, 0x7fff0000};
    FilterStep *at = ARENA_ARRAY(arena, FilterStep, (COUNT_OF(shapes) + 2) * MOST_STEPS_A_CALL);
    trap->filter = at;
    *at++ = (FilterStep){LOAD, 0, 0, ARCHITECTURE_AT};
    *at++ = (FilterStep){IF_EQUAL, 0, 2, ARCHITECTURE};
    *at++ = (FilterStep){LOAD, 0, 0, NUMBER_AT};
    *at++ = (FilterStep){IF_AT_LEAST, 0, 1, FIRST_X32_CALL};
    *at++ = wait;
    for (const CallShape *shape = shapes; shape < shapes + COUNT_OF(shapes); shape++) {
        bool depends = shape->kind == STATS || shape->kind == HANDLER;
        *at++ = (FilterStep){IF_EQUAL, 0, depends ? 4 : 1, (uint32_t)shape->number};
        if (shape->kind == STATS) { /* This is how fstat is spelt; the file's opening was seen. */
            *at++ = (FilterStep){LOAD, 0, 0, ARGUMENTS_AT + 8 * (uint32_t)(shape->flags - 1)};
            *at++ = (FilterStep){IF_ANY_BIT, 0, 1, AT_EMPTY_PATH};
        } else if (shape->kind == HANDLER) {
            *at++ = (FilterStep){LOAD, 0, 0, ARGUMENTS_AT};
            *at++ = (FilterStep){IF_EQUAL, 1, 0, SIGCHLD};
        }
        if (depends)
            *at++ = pass;
        *at++ = wait;
    }
    *at++ = pass;
    trap->filter_length = (unsigned short)(at - trap->filter);
    return ARCHITECTURE != 0;
}

static bool read_proc_link(const TrappedCall *call, const char *name, char target[PATH_MAX]) {
    char link[64];
    snprintf(link, sizeof link, "/proc/%u/%s", call->thread, name);
    ssize_t length = readlink(link, target, PATH_MAX - 1);
    target[length > 0 ? length : 0] = '\0';
    return length > 0;
}

static bool is_program(const TrappedCall *call, const char *name) {
    char program[PATH_MAX];
    return read_proc_link(call, "exe", program) && text_equal(path_name(program), name);
}

static void note_blindness(Sightings *seen, const TrappedCall *call, const char *reason) {
    char program[PATH_MAX];
    sightings_note_gap(seen, "%s %s", read_proc_link(call, "exe", program) ? program : "a process",
                       reason);
}

static struct iovec remote(uint64_t address, size_t length) {
    return (struct iovec){(void *)(uintptr_t)address,
                          length}; /* NOLINT(performance-no-int-to-ptr) */
}

/* A bad address fails the call itself, and a process that is gone makes no call. */
static bool read_memory(Sightings *seen, const TrappedCall *call, struct iovec from, void *out) {
    struct iovec to = {out, from.iov_len};
    if (process_vm_readv((pid_t)call->thread, &to, 1, &from, 1, 0) >= 0)
        return true;
    if (errno != EFAULT && errno != ESRCH)
        note_blindness(seen, call, "does not let its memory be read");
    return false;
}

static bool read_name(Sightings *seen, const TrappedCall *call, uint64_t address,
                      char name[PATH_MAX]) {
    enum { PIECE = SMALLEST_PAGE / 8 }; /* An aligned piece never crosses into another page. */
    for (size_t have = 0, length = 0; have < PATH_MAX; have += length) {
        length = PIECE - (address + have) % PIECE;
        length = length < PATH_MAX - have ? length : PATH_MAX - have;
        if (!read_memory(seen, call, remote(address + have, length), name + have))
            return false;
        if (memchr(name + have, '\0', length))
            return true;
    }
    return false;
}

static void note_operand(Sightings *seen, const TrappedCall *call, Operand operand) {
    char name[PATH_MAX];
    char path[2 * PATH_MAX];
    uint64_t address = operand.name ? call->arguments[operand.name - 1] : 0;
    int folder = operand.folder ? (int)call->arguments[operand.folder - 1] : AT_FDCWD;
    name[0] = path[0] = '\0';
    if (address && !read_name(seen, call, address, name))
        return;
    if (name[0] != '/') {
        char link[32] = "cwd";
        if (folder != AT_FDCWD)
            snprintf(link, sizeof link, "fd/%d", folder);
        if (!read_proc_link(call, link, path) && errno != ENOENT && errno != ESRCH)
            note_blindness(seen, call, "does not show its folders");
        if (path[0] != '/')
            return;
    }
    size_t length = strlen(path);
    snprintf(path + length, sizeof path - length, "%s%s", name[0] ? "/" : "", name);
    sightings_note(seen, (pid_t)call->thread, path, operand.access);
}

static unsigned access_of_open(uint64_t flags) {
    unsigned access = flags & O_NOFOLLOW ? ACCESS_NO_FOLLOW : 0;
    uint64_t mode = flags & (O_WRONLY | O_RDWR);
    if (flags & (O_PATH | O_DIRECTORY))
        return access | ACCESS_LOOKS;
    if (flags & O_TRUNC)
        return access | ACCESS_WRITES | ACCESS_REPLACES;
    if (flags & O_CREAT && flags & O_EXCL)
        return MAKES;
    return access | (mode == O_WRONLY ? 0 : ACCESS_READS) |
           (mode != O_RDONLY || flags & O_CREAT ? ACCESS_WRITES : 0);
}

/* libuv asks for a ring at every start, and does the same work by plain calls if it gets none. */
static int note_ring(Sightings *seen, const TrappedCall *call) {
    char path[64];
    Buffer maps = {0};
    snprintf(path, sizeof path, "/proc/%u/maps", call->thread);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool has_libuv = file >= 0 && file_read_all(file, SIZE_MAX / 2, &maps) &&
                     strstr(buffer_text(&maps), "/libuv.so");
    if (file >= 0)
        close(file);
    buffer_free(&maps);
    if (has_libuv || is_program(call, "node") || is_program(call, "cmake"))
        return ENOSYS;
    note_blindness(seen, call, "uses io_uring");
    return 0;
}

/* A signal interrupts a trapped call until the observer has received it. These shells catch SIGCHLD
 * without SA_RESTART, and so would take a file for missing when a background job ends during
 * `test -e`. They wait for jobs in sigsuspend, which no flag restarts. */
static void restart_after_child_signal(Sightings *seen, const TrappedCall *call) {
    unsigned long flags = 0;
    struct iovec ours = {&flags, sizeof flags};
    struct iovec theirs = remote(call->arguments[1] + sizeof(void (*)(int)), sizeof flags);
    if (!call->arguments[1] || !(is_program(call, "dash") || is_program(call, "busybox")) ||
        !read_memory(seen, call, theirs, &flags))
        return;
    flags |= SA_RESTART;
    process_vm_writev((pid_t)call->thread, &ours, 1, &theirs, 1, 0);
}

static void note_operands(Sightings *seen, const TrappedCall *call, CallShape shape) {
    uint64_t flags = shape.flags ? call->arguments[shape.flags - 1] : 0;
    if (shape.kind == OPENS_BY_STRUCT &&
        !read_memory(seen, call, remote(flags, sizeof flags), &flags))
        return;
    if (shape.kind == OPENS || shape.kind == OPENS_BY_STRUCT)
        shape.operands[0].access = access_of_open(flags);
    else if (shape.kind == RENAMES && flags & RENAME_EXCHANGES)
        shape.operands[0].access = shape.operands[1].access = MOVES_IN | MOVES_OUT;
    else if (flags & AT_SYMLINK_NOFOLLOW)
        shape.operands[0].access |= ACCESS_NO_FOLLOW;
    for (size_t i = 0; i < COUNT_OF(shape.operands) && shape.operands[i].access; i++)
        note_operand(seen, call, shape.operands[i]);
}

int calls_note(Sightings *seen, const TrappedCall *call) {
    const CallShape *shape = shapes;
    while (shape < shapes + COUNT_OF(shapes) && shape->number != call->number)
        shape++;
    if (call->architecture != ARCHITECTURE || shape == shapes + COUNT_OF(shapes))
        note_blindness(seen, call, "makes the system calls of another architecture");
    else if (shape->kind == HIDES)
        note_blindness(seen, call, "changes what paths mean, as a container does");
    else if (shape->kind == RING)
        return note_ring(seen, call);
    else if (shape->kind == HANDLER)
        restart_after_child_signal(seen, call);
    else
        note_operands(seen, call, *shape);
    return 0;
}
