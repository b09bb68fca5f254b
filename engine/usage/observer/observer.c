#include "usage/observer/observer.h"

#include "base/files.h"
#include "base/text.h"
#include "process/group.h"
#include "process/spawn.h"
#include "usage/observer/calls.h"
#include "usage/observer/keeper.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

/* A walk through nested links needs more stack than musl gives a thread. */
enum { STACK_SIZE = 2 * 1024 * 1024, NUDGE_INTERVAL_MS = 50, SHORTEST_BURST = 4 };

/* While the thread runs, it alone touches `seen` and `listeners`. */
struct Observer {
    Sightings seen;
    Listeners listeners;
    Trap trap; /* its takers are the keeper and the thread */
    Handover *handover;
    bool has_thread;
    pthread_t thread;
    uint32_t last_caller;
    size_t burst; /* how many more calls it has made since its first */
};

/* A burst of calls from one thread is served fastest on that thread's processor. While threads call
 * by turns, that would draw them all onto one. */
static void take_call(Observer *observer, int listener, TrappedCall *call) {
    if (!trap_receive(listener, call))
        return;
    if (call->thread != observer->last_caller) {
        if (observer->burst >= SHORTEST_BURST)
            trap_share_processor(listener, false);
        observer->last_caller = call->thread;
        observer->burst = 0;
    } else if (++observer->burst == SHORTEST_BURST) {
        trap_share_processor(listener, true);
    }
    trap_answer(listener, call->id, calls_note(&observer->seen, call));
}

static void *take_calls(void *context) {
    Observer *observer = context;
    Listeners *listeners = &observer->listeners;
    TrappedCall *call = &observer->handover->call;
    sigset_t nudge;
    sigemptyset(&nudge);
    sigaddset(&nudge, NUDGE_SIGNAL);
    pthread_sigmask(SIG_UNBLOCK, &nudge, NULL);
    while (listeners->items[0].fd != NO_DESCRIPTOR) {
        if (poll(listeners->items, listeners->count, -1) <= 0)
            continue;
        for (size_t i = 1; i < listeners->count && !observer->handover->has_taken_over; i++)
            if (listeners->items[i].revents & POLLIN)
                take_call(observer, listeners->items[i].fd, call);
        if (observer->handover->has_taken_over) {
            sightings_note_gap(&observer->seen, "events were lost while insdog was stopped");
            break;
        }
        if (!listeners_update(listeners)) {
            sightings_note_gap(&observer->seen, "events were lost: %s", strerror(EMFILE));
            break;
        }
    }
    /* The keeper takes over, and the next child finds the trap refused. */
    listeners_close(listeners);
    shutdown(observer->trap.takers[0], SHUT_WR);
    return NULL;
}

/* Returns the other end of the new taker, or NO_DESCRIPTOR with errno. */
static int open_taker(int *taker) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return NO_DESCRIPTOR;
    *taker = ends[0];
    return ends[1];
}

/* The keeper bears no step's mark, so that nothing takes it for that step's stray. */
static int spawn_keeper(int socket, int memory) {
    VEC(const char *) environment = {0};
    for (char *const *entry = environ; *entry; entry++)
        if (!text_starts_with(*entry, GROUP_MARK_VARIABLE "="))
            VEC_PUSH(environment, *entry);
    VEC_PUSH(environment, NULL);
    Spawn spawn = {.arguments = (const char *const[]){path_of_program(), KEEPER_COMMAND, NULL},
                   .environment = environment.items,
                   .folder = "/",
                   .input = socket,
                   .output = NO_DESCRIPTOR,
                   .errors = NO_DESCRIPTOR,
                   .extra = memory};
    pid_t keeper = 0;
    int problem = process_spawn(&spawn, &keeper);
    VEC_FREE(environment);
    return problem;
}

static int start_keeper(Observer *observer) {
    static const Handover empty;
    int memory = descriptor_of_bytes((const char *)&empty, sizeof empty);
    if (memory == NO_DESCRIPTOR)
        return errno;
    void *shared = mmap(NULL, sizeof empty, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
    observer->handover = shared == MAP_FAILED ? NULL : shared;
    int socket = observer->handover ? open_taker(&observer->trap.takers[0]) : NO_DESCRIPTOR;
    int problem = socket == NO_DESCRIPTOR ? errno : spawn_keeper(socket, memory);
    descriptor_close(&socket);
    descriptor_close(&memory);
    return problem;
}

/* The loop takes signals in through a descriptor, so the thread starts with all of them blocked. */
static int start_thread(Observer *observer) {
    struct pollfd socket = {open_taker(&observer->trap.takers[1]), POLLIN, 0};
    if (socket.fd == NO_DESCRIPTOR)
        return errno;
    VEC_PUSH(observer->listeners, socket);
    nudge_prepare();
    sigset_t all;
    sigset_t before;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int problem = pthread_create(&observer->thread, &attributes, take_calls, observer);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    observer->has_thread = !problem;
    return problem;
}

Observer *observer_start(const char *root) {
    Sightings seen;
    sightings_begin(&seen, root);
    Observer *observer = ARENA_NEW(&seen.arena, Observer);
    *observer = (Observer){.seen = seen, .trap.takers = {NO_DESCRIPTOR, NO_DESCRIPTOR}};
    if (!trap_is_supported() || !calls_make_filter(&observer->seen.arena, &observer->trap))
        sightings_note_gap(&observer->seen, "that takes Linux 5.9 or later, on x86-64 or arm64");
    if (observer->seen.gap)
        return observer;
    int problem = start_keeper(observer);
    problem = problem ? problem : start_thread(observer);
    if (problem)
        sightings_note_gap(&observer->seen, "the observer cannot start: %s", strerror(problem));
    return observer;
}

Trap *observer_trap(Observer *observer) {
    return observer->has_thread ? &observer->trap : NULL;
}

static void join_thread(Observer *observer) {
    enum { NANOS = 1000 * 1000 * 1000 };
    shutdown(observer->trap.takers[1], SHUT_WR);
    for (;; pthread_kill(observer->thread, NUDGE_SIGNAL)) {
        struct timespec limit;
        clock_gettime(CLOCK_REALTIME, &limit);
        long nanos = limit.tv_nsec + NUDGE_INTERVAL_MS * (NANOS / 1000L);
        limit = (struct timespec){limit.tv_sec + nanos / NANOS, nanos % NANOS};
        if (pthread_timedjoin_np(observer->thread, NULL, &limit) != ETIMEDOUT)
            return;
    }
}

Sightings observer_stop(Observer *observer) {
    if (observer->has_thread)
        join_thread(observer);
    listeners_close(&observer->listeners);
    descriptor_close(&observer->trap.takers[0]);
    descriptor_close(&observer->trap.takers[1]);
    if (observer->handover)
        munmap(observer->handover, sizeof *observer->handover);
    if (observer->trap.refusal == EBUSY)
        sightings_note_gap(&observer->seen, "insdog is itself being observed");
    else if (observer->trap.refusal)
        sightings_note_gap(&observer->seen, "the kernel refuses a seccomp listener: %s",
                           strerror(observer->trap.refusal));
    return observer->seen;
}
