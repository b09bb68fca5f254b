#include "run/learn/observer.h"

#include "base/files.h"
#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define LIMIT_VARIABLE "INSDOG_LEARN_WATCHES"
#define READS (IN_ACCESS | IN_CLOSE_NOWRITE)
#define RENAMINGS (IN_CREATE | IN_DELETE | IN_MOVE)
#define WRITES (RENAMINGS | IN_MODIFY)

/* While the thread runs, it alone touches `seen` and `watched`. */
struct Observer {
    Observation seen;
    const StoreFiles *store;
    int events, stop;        /* descriptors */
    VEC(Sighting *) watched; /* by watch descriptor */
    size_t most_watches;
    bool has_begun; /* until then, reads are the observer's own */
    bool has_heard_read;
    pthread_t thread;
};

static void note_gap(Observer *observer, const char *subject, const char *reason) {
    if (!observer->seen.gap)
        observer->seen.gap = arena_format(&observer->seen.arena, "%s: %s", subject, reason);
}

static Sighting *sighting_of(Observation *seen, const char *path) {
    Sighting *sighting = map_get(&seen->by_path, path);
    if (sighting)
        return sighting;
    sighting = ARENA_NEW(&seen->arena, Sighting);
    sighting->path = arena_strdup(&seen->arena, path);
    *map_slot(&seen->by_path, sighting->path) = sighting;
    VEC_PUSH(seen->sightings, sighting);
    return sighting;
}

static Sighting *entry_of(Observation *seen, const Sighting *folder, const char *name) {
    char path[PATH_MAX + NAME_MAX + 2];
    snprintf(path, sizeof path, "%s/%s", folder->path[1] ? folder->path : "", name);
    return sighting_of(seen, path);
}

static void note_read(Sighting *sighting, uint32_t mask) {
    /* A folder is also opened just to reach what is in it. */
    sighting->was_read |= (mask & (mask & IN_ISDIR ? IN_ACCESS : READS)) != 0;
    if (mask & IN_ISDIR)
        return;
    sighting->was_opened = true;
    if (mask & IN_OPEN)
        sighting->open_count++;
    else if (mask & IN_CLOSE && sighting->open_count)
        sighting->open_count--;
}

static void note_write(Sighting *sighting, const Sighting *folder, uint32_t mask) {
    /* Reads of a mapped file give no events, so whoever else holds it open has read it. */
    sighting->was_read |= sighting->open_count > (mask & IN_MODIFY ? 1 : 0);
    sighting->was_read_first |= sighting->was_read && !sighting->was_written;
    sighting->was_outdated |= sighting->was_read;
    sighting->was_written = true;
    sighting->outdated_folder |= mask & RENAMINGS && folder->was_read;
}

static void note_event(Observer *observer, const struct inotify_event *event) {
    if (event->mask & IN_Q_OVERFLOW)
        note_gap(observer, "events were lost", "the queue of fs.inotify.max_queued_events is full");
    if (event->wd < 0 || (size_t)event->wd >= observer->watched.count)
        return;
    Sighting *watched = observer->watched.items[event->wd];
    if (!watched)
        return;
    if (event->mask & IN_UNMOUNT)
        note_gap(observer, watched->path, "it was unmounted");
    Sighting *sighting = event->len ? entry_of(&observer->seen, watched, event->name) : watched;
    sighting->is_folder |= (event->mask & IN_ISDIR) != 0;
    observer->has_heard_read |= !event->len && event->mask & IN_ACCESS;
    if (event->mask & WRITES)
        note_write(sighting, watched, event->mask);
    else if (observer->has_begun && event->mask & (IN_OPEN | IN_ACCESS | IN_CLOSE))
        note_read(sighting, event->mask);
}

/* Returns how many bytes of events it took; 0 if none waits. */
static size_t take_events(Observer *observer) {
    _Alignas(struct inotify_event) char chunk[64 * 1024];
    ssize_t length = read(observer->events, chunk, sizeof chunk);
    if (length < 0 && errno != EAGAIN)
        note_gap(observer, "inotify", strerror(errno));
    for (ssize_t at = 0; at < length;) {
        const struct inotify_event *event = (const void *)(chunk + at);
        note_event(observer, event);
        at += (ssize_t)(sizeof *event + event->len);
    }
    return length > 0 ? (size_t)length : 0;
}

/* Takes what waits now, and so ends even while a service goes on reading. */
static void take_waiting_events(Observer *observer) {
    int waiting = 0;
    if (ioctl(observer->events, FIONREAD, &waiting) != 0)
        note_gap(observer, "inotify", strerror(errno));
    for (size_t taken = 1; waiting > 0 && taken; waiting -= (int)taken)
        taken = take_events(observer);
}

static void *take_events_until_stopped(void *context) {
    Observer *observer = context;
    struct pollfd wanted[] = {{observer->events, POLLIN, 0}, {observer->stop, POLLIN, 0}};
    while (!wanted[1].revents && !observer->seen.gap)
        if (poll(wanted, COUNT_OF(wanted), -1) > 0)
            take_events(observer);
    return NULL;
}

/* Returns whether the watch is a new one. */
static bool add_watch(Observer *observer, Sighting *sighting) {
    int watch = inotify_add_watch(observer->events, sighting->path,
                                  IN_OPEN | IN_CLOSE | IN_ACCESS | WRITES);
    if (watch < 0 && errno != ENOENT)
        note_gap(observer, sighting->path,
                 errno == ENOSPC ? "the limit fs.inotify.max_user_watches is reached"
                                 : strerror(errno));
    if (watch < 0)
        return false;
    if ((size_t)watch > observer->most_watches)
        note_gap(observer, sighting->path, "the limit " LIMIT_VARIABLE " is reached");
    while (observer->watched.count <= (size_t)watch)
        VEC_PUSH(observer->watched, NULL);
    if (observer->watched.items[watch])
        return false;
    observer->watched.items[watch] = sighting;
    return true;
}

typedef VEC(Sighting *) Pending;

static bool is_of_store(const Observer *observer, const char *path, const struct stat *status) {
    return text_equal(path_name(path), ".insdog") || store_files_have(observer->store, status);
}

/* An event comes from the folder that really holds the file, whichever link led there. */
static void follow_link(Observer *observer, Sighting *link, const char *root, Pending *pending) {
    char real[PATH_MAX];
    struct stat status;
    link->target = "";
    if (!realpath(link->path, real) || stat(real, &status) != 0)
        return;
    Sighting *target = sighting_of(&observer->seen, real);
    link->target = target->path;
    if (path_within(root, real) || is_of_store(observer, real, &status) ||
        store_files_enclose(observer->store, real))
        return;
    target->existed = true;
    if (S_ISDIR(status.st_mode))
        VEC_PUSH(*pending, target);
    else if (S_ISREG(status.st_mode))
        add_watch(observer, target);
}

/* Listing the folder doubles as the proof that its file system gives events. */
static void watch_folder(Observer *observer, Sighting *folder, const char *root, Pending *pending) {
    folder->existed = folder->is_folder = true;
    if (!add_watch(observer, folder))
        return;
    observer->has_heard_read = false;
    DIR *entries = opendir(folder->path);
    const struct dirent *entry = NULL;
    while (entries && (errno = 0, entry = readdir(entries))) {
        if (text_equal(entry->d_name, ".") || text_equal(entry->d_name, ".."))
            continue;
        Sighting *sighting = entry_of(&observer->seen, folder, entry->d_name);
        struct stat status;
        sighting->existed = true;
        if (entry->d_type == DT_REG)
            continue;
        if (lstat(sighting->path, &status) != 0) {
            if (errno != ENOENT)
                note_gap(observer, sighting->path, strerror(errno));
        } else if (S_ISLNK(status.st_mode)) {
            follow_link(observer, sighting, root, pending);
        } else if (S_ISDIR(status.st_mode) && !is_of_store(observer, sighting->path, &status)) {
            VEC_PUSH(*pending, sighting);
        }
    }
    int error = errno;
    if (entries)
        closedir(entries);
    take_waiting_events(observer);
    if (error && error != ENOENT)
        note_gap(observer, folder->path, strerror(error));
    else if (!error && !observer->has_heard_read)
        note_gap(observer, folder->path, "its file system gives no events");
}

/* The loop takes signals in through its own thread, so this one blocks them all. */
static void start_thread(Observer *observer) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    observer->has_begun = true;
    int error = pthread_create(&observer->thread, NULL, take_events_until_stopped, observer);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error) {
        observer->has_begun = false;
        note_gap(observer, "a thread cannot be started", strerror(error));
    }
}

Observer *observer_start(const char *root, const StoreFiles *store) {
    Observer *observer = xcalloc(1, sizeof *observer);
    const char *limit = getenv(LIMIT_VARIABLE);
    char *end = NULL;
    observer->store = store;
    observer->most_watches = limit && *limit ? strtoul(limit, &end, 10) : SIZE_MAX;
    if (end && *end)
        note_gap(observer, LIMIT_VARIABLE, "it must be a whole number");
    observer->events = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    observer->stop = observer->events < 0 ? -1 : eventfd(0, EFD_CLOEXEC);
    if (observer->stop < 0)
        note_gap(observer, "inotify cannot be started", strerror(errno));
    Pending pending = {0};
    VEC_PUSH(pending, sighting_of(&observer->seen, root));
    while (pending.count && !observer->seen.gap) {
        Sighting *folder = VEC_POP(pending);
        watch_folder(observer, folder, root, &pending);
    }
    VEC_FREE(pending);
    observer->seen.began = clock_wall();
    if (!observer->seen.gap)
        start_thread(observer);
    return observer;
}

Observation observer_stop(Observer *observer) {
    Micros ended = clock_wall();
    if (observer->has_begun) {
        eventfd_write(observer->stop, 1);
        pthread_join(observer->thread, NULL);
        take_waiting_events(observer);
    }
    if (observer->events >= 0)
        close(observer->events);
    if (observer->stop >= 0)
        close(observer->stop);
    Observation seen = observer->seen;
    seen.ended = ended;
    VEC_FREE(observer->watched);
    free(observer);
    return seen;
}

void observation_free(Observation *observation) {
    map_free(&observation->by_path);
    VEC_FREE(observation->sightings);
    arena_free(&observation->arena);
}
