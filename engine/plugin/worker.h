/* The program's handle on a worker process. Nothing here waits, but for worker_end. */
#pragma once

#include "plugin/wire.h"
#include "process/group.h"
#include "process/stream.h"

/* The program starts itself with this first argument, then a purpose and the plugin's path. */
#define WORKER_COMMAND "--internal-worker"
#define WORKER_DESCRIBES "describe"
#define WORKER_SERVES "serve"
/* An empty path means the built-in acts. */
int worker_main(const char *purpose, const char *path);

typedef struct Worker {
    Group group;
    int channel; /* NO_DESCRIPTOR once the worker has hung up */
    short happened;
    Stream printed; /* its stdout and stderr; set `output` before reading */
    Inbox inbox;
    Buffer outbox;
} Worker;

/* `path` is NULL for the built-in acts. Returns 0 or an errno value; end the worker either way. */
int worker_start(Worker *worker, const char *purpose, const char *path);
/* False if the message is too large. */
bool worker_send(Worker *worker, Message message);
/* Reads and writes what the last wait announced. */
void worker_exchange(Worker *worker);
/* Reads all that it has sent, for when it has ended. */
void worker_drain(Worker *worker);
/* Asks the next wait to announce more. */
void worker_want(Worker *worker, Loop *loop);
/* The same and that wait, where there is no loop. False if `deadline` has passed. */
bool worker_wait(Worker *worker, Micros deadline);
/* Gives it until `deadline` to exit, then kills its group. Returns its wait status,
 * if nobody else has taken that. */
int worker_end(Worker *worker, Micros deadline);
