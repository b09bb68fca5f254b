#include "store/locks.h"

#include "base/files.h"
#include "store/internal.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The bytes of the file: 0 is recovery, then one for each run by its id, one for cleanup, two for
 * each kept scene by a hash, then a square with a row for each waiting pid and a column for each
 * awaited. */
#define SCENE_BYTES ((Lock)1 << 52)
#define WAIT_BYTES ((Lock)1 << 56)
#define PID_LIMIT ((Lock)1 << 22)

/* Opened once: closing any descriptor of the file would drop all of this program's locks. */
static int lock_file(Store *store) {
    if (store->locks < 0) {
        const char *path = path_join(&store->sql.arena, store->folder, LOCKS_FILE);
        store->locks = open(path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
        if (store->locks < 0)
            sql_fail(&store->sql,
                     arena_format(&store->sql.arena, "cannot open %s: %s", path, strerror(errno)));
        else
            file_guard(store, path);
    }
    return store->locks;
}

static bool set_lock(Store *store, Lock lock, short type) {
    struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = lock, .l_len = 1};
    return fcntl(lock_file(store), F_SETLK, &range) == 0;
}

/* Whether another program holds a byte of the range. In doubt, one does. */
static bool find_lock(Store *store, Lock start, Lock length, struct flock *found) {
    *found =
        (struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    return fcntl(lock_file(store), F_GETLK, found) != 0 || found->l_type != F_UNLCK;
}

bool locks_hold_run(Store *store, int64_t run) {
    return set_lock(store, run, F_WRLCK) ||
           sql_fail(&store->sql, arena_format(&store->sql.arena, "cannot lock a file in %s: %s",
                                              store->folder, strerror(errno)));
}

bool locks_run_is_alive(Store *store, int64_t run) {
    struct flock found;
    return run == store->run || find_lock(store, run, 1, &found);
}

Lock lock_of_recovery(void) {
    return 0;
}

Lock lock_of_cleanup(void) {
    return SCENE_BYTES - 1;
}

Lock lock_of_building(Owner owner) {
    uint64_t hash = hash_bytes(owner.scenario_key, strlen(owner.scenario_key)) * 31 +
                    hash_bytes(owner.scene, strlen(owner.scene));
    return SCENE_BYTES + 2 * (Lock)(hash % SCENE_BYTES);
}

Lock lock_of_use(Owner owner) {
    return lock_of_building(owner) + 1;
}

pid_t locks_holder(Store *store, Lock lock) {
    struct flock found;
    return find_lock(store, lock, 1, &found) ? found.l_pid : 0;
}

bool locks_try(Store *store, Lock lock, bool is_shared, pid_t *holder) {
    bool taken = set_lock(store, lock, is_shared ? F_RDLCK : F_WRLCK);
    *holder = taken ? 0 : locks_holder(store, lock);
    return taken;
}

void locks_release(Store *store, Lock lock) {
    set_lock(store, lock, F_UNLCK);
}

static Lock row_of(pid_t waiter) {
    return WAIT_BYTES + waiter * PID_LIMIT;
}

pid_t locks_awaited_by(Store *store, pid_t waiter) {
    struct flock found;
    return find_lock(store, row_of(waiter), PID_LIMIT, &found)
               ? (pid_t)(found.l_start - row_of(waiter))
               : 0;
}

bool locks_wait_for(Store *store, pid_t holder) {
    pid_t self = getpid();
    if (store->awaited && store->awaited != holder)
        locks_release(store, row_of(self) + store->awaited);
    store->awaited = holder;
    if (holder)
        set_lock(store, row_of(self) + holder, F_RDLCK);
    /* Of a circle, the highest pid gives way. */
    for (int hops = 0; holder > 0 && holder < self && hops < LONGEST_CHAIN_OF_WAITS; hops++)
        holder = locks_awaited_by(store, holder);
    return holder == self;
}
