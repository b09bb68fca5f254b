#include "plugin/worker.h"

#include "base/files.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static int spawn_worker(Worker *worker, const char *purpose, const char *path, int channel) {
    const char *const arguments[] = {path_of_program(), WORKER_COMMAND, purpose, path ? path : "",
                                     NULL};
    VEC(const char *) environment = {0};
    for (char *const *entry = environ; *entry; entry++)
        if (!text_starts_with(*entry, GROUP_MARK_VARIABLE "="))
            VEC_PUSH(environment, *entry);
    group_prepare(&worker->group);
    Buffer mark = {0};
    buffer_format(&mark, GROUP_MARK_VARIABLE "=%s", worker->group.mark);
    VEC_PUSH(environment, mark.data);
    VEC_PUSH(environment, NULL);
    int printed = worker->printed.writer;
    pid_t child = 0;
    int problem = process_spawn(&(Spawn){arguments, environment.items, NULL, NO_DESCRIPTOR, printed,
                                         printed, channel, .session = SPAWN_DETACHED},
                                &child);
    if (!problem)
        group_set_leader(&worker->group, child);
    buffer_free(&mark);
    VEC_FREE(environment);
    return problem;
}

int worker_start(Worker *worker, const char *purpose, const char *path) {
    int ends[2] = {NO_DESCRIPTOR, NO_DESCRIPTOR};
    *worker = (Worker){.channel = NO_DESCRIPTOR};
    if (!stream_open(&worker->printed, NULL) ||
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return errno;
    worker->channel = ends[0];
    fcntl(worker->channel, F_SETFL, O_NONBLOCK);
    int problem = spawn_worker(worker, purpose, path, ends[1]);
    descriptor_close(&ends[1]);
    descriptor_close(&worker->printed.writer);
    return problem;
}

static void write_some(Worker *worker) {
    ssize_t sent = send(worker->channel, worker->outbox.data, worker->outbox.length, MSG_NOSIGNAL);
    if (sent > 0)
        buffer_drop_front(&worker->outbox, (size_t)sent);
    else if (errno != EAGAIN && errno != EINTR)
        buffer_set_length(&worker->outbox, 0);
}

bool worker_send(Worker *worker, Message message) {
    if (!wire_put(&worker->outbox, message))
        return false;
    write_some(worker);
    return true;
}

static bool read_some(Worker *worker) {
    long got = wire_read(&worker->inbox, worker->channel);
    if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
        descriptor_close(&worker->channel);
    return got > 0;
}

void worker_exchange(Worker *worker) {
    stream_read(&worker->printed);
    if (worker->happened & POLLOUT)
        write_some(worker);
    if (worker->happened & ~POLLOUT)
        read_some(worker);
    worker->happened = 0;
}

void worker_drain(Worker *worker) {
    enum { MOST_READS = 64 }; /* far more than a socket holds; a child of it may go on writing */
    for (int i = 0; i < MOST_READS && read_some(worker);)
        i++;
}

static short wanted_events(const Worker *worker) {
    return worker->outbox.length ? POLLIN | POLLOUT : POLLIN;
}

void worker_want(Worker *worker, Loop *loop) {
    stream_want(&worker->printed, loop);
    if (worker->channel != NO_DESCRIPTOR)
        loop_want(loop, worker->channel, wanted_events(worker), &worker->happened);
}

bool worker_wait(Worker *worker, Micros deadline) {
    struct pollfd wishes[] = {{worker->channel, wanted_events(worker), 0},
                              {worker->printed.reader, POLLIN, 0}};
    Micros left = deadline - clock_monotonic();
    if (left <= 0)
        return false;
    poll(wishes, COUNT_OF(wishes), (int)(left / MILLISECOND) + 1);
    worker->happened = wishes[0].revents;
    worker->printed.happened = wishes[1].revents;
    worker_exchange(worker);
    return true;
}

int worker_end(Worker *worker, Micros deadline) {
    Output unread = {.limit = OUTPUT_TAIL};
    worker->printed.output = &unread;
    /* The channel closes as the process exits, after its plugin's destructors. */
    while (worker->channel != NO_DESCRIPTOR && worker_wait(worker, deadline))
        worker->inbox.taken = worker->inbox.bytes.length;
    int status = 0;
    pid_t leader = (pid_t)worker->group.leader;
    siginfo_t child = {0};
    bool is_ours = leader && waitid(P_PID, (id_t)leader, &child, WEXITED | WNOHANG | WNOWAIT) == 0;
    if (is_ours || (leader && group_find(&worker->group)))
        kill(-leader, SIGKILL);
    if (is_ours) {
        kill(leader, SIGKILL); /* it may have left its group */
        waitpid(leader, &status, 0);
    }
    descriptor_close(&worker->channel);
    descriptor_close(&worker->printed.reader);
    descriptor_close(&worker->printed.writer);
    output_free(&unread);
    buffer_free(&worker->inbox.bytes);
    buffer_free(&worker->outbox);
    return status;
}
