#include "usage/observer/keeper.h"

#include "process/procfs.h"
#include "process/spawn.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { HANDOVER_DESCRIPTOR = 3, LOOK_INTERVAL_MS = 250 };

bool listeners_update(Listeners *listeners) {
    for (size_t i = listeners->count; i-- > 1;)
        if (listeners->items[i].revents & POLLHUP) {
            close(listeners->items[i].fd);
            listeners->items[i] = listeners->items[listeners->count - 1];
            listeners->count--;
        }
    if (!listeners->items[0].revents)
        return true;
    struct pollfd arrived = {trap_take_listener(listeners->items[0].fd), POLLIN, 0};
    if (arrived.fd >= 0)
        VEC_PUSH(*listeners, arrived);
    else if (errno == EMFILE)
        return false;
    else if (errno != EAGAIN && errno != EINTR)
        descriptor_close(&listeners->items[0].fd);
    return true;
}

void listeners_close(Listeners *listeners) {
    for (size_t i = 0; i < listeners->count; i++)
        descriptor_close(&listeners->items[i].fd);
    VEC_FREE(*listeners);
}

static void do_nothing(int number) {
    (void)number;
}

void nudge_prepare(void) {
    sigaction(NUDGE_SIGNAL, &(struct sigaction){.sa_handler = do_nothing}, NULL);
}

static int wait_for(Listeners *listeners, short calls, int timeout) {
    for (size_t i = 0; i < listeners->count; i++)
        listeners->items[i] =
            (struct pollfd){listeners->items[i].fd, (short)(i ? calls : POLLIN), 0};
    return poll(listeners->items, listeners->count, timeout);
}

static bool answer_received_call(const Listeners *listeners, const Handover *handover) {
    bool has_answered = false;
    for (size_t i = 1; i < listeners->count; i++)
        has_answered |= trap_answer(listeners->items[i].fd, handover->call.id, 0);
    return has_answered;
}

static bool holds_up_a_call(pid_t observer, Listeners *listeners, const Handover *handover) {
    Process process;
    if (!procfs_read(observer, &process) || !process.is_stopped)
        return false;
    wait_for(listeners, POLLIN, 0);
    for (size_t i = 1; i < listeners->count; i++)
        if (listeners->items[i].revents & POLLIN)
            return true;
    return answer_received_call(listeners, handover);
}

static void stand_by(Listeners *listeners, const Handover *handover) {
    pid_t observer = getppid();
    while (listeners->items[0].fd != NO_DESCRIPTOR) {
        if (wait_for(listeners, 0, LOOK_INTERVAL_MS) == 0 &&
            holds_up_a_call(observer, listeners, handover))
            return;
        listeners_update(listeners);
    }
}

static void serve(Listeners *listeners) {
    while (listeners->items[0].fd != NO_DESCRIPTOR || listeners->count > 1) {
        wait_for(listeners, POLLIN, -1);
        for (size_t i = 1; i < listeners->count; i++) {
            TrappedCall call;
            if (listeners->items[i].revents & POLLIN && trap_receive(listeners->items[i].fd, &call))
                trap_answer(listeners->items[i].fd, call.id, 0);
        }
        listeners_update(listeners);
    }
}

/* An observer that was only stopped may wake up and receive one more call. */
static void nudge_regularly(void) {
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = NUDGE_SIGNAL};
    nudge_prepare();
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) == 0)
        timer_settime(timer, 0, &(struct itimerspec){{1, 0}, {1, 0}}, NULL);
}

int keeper_main(void) {
    Handover *handover =
        mmap(NULL, sizeof *handover, PROT_READ | PROT_WRITE, MAP_SHARED, HANDOVER_DESCRIPTOR, 0);
    if (handover == MAP_FAILED)
        return EXIT_FAILURE;
    /* What ends insdog by its name, or a whole session, must leave a daemon able to shut down. */
    prctl(PR_SET_NAME, "learn-keeper");
    signal(SIGHUP, SIG_IGN);
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    Listeners listeners = {0};
    VEC_PUSH(listeners, ((struct pollfd){STDIN_FILENO, POLLIN, 0}));
    stand_by(&listeners, handover);
    handover->has_taken_over = true;
    answer_received_call(&listeners, handover);
    if (listeners.items[0].fd != NO_DESCRIPTOR)
        nudge_regularly();
    serve(&listeners);
    listeners_close(&listeners);
    return EXIT_SUCCESS;
}
