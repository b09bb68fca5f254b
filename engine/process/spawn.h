/* Starts programs, each in a process group of its own, with nothing of ours to inherit. */
#pragma once

#include "base/buffer.h"
#include "process/trap.h"

#include <sys/types.h>

enum { NO_DESCRIPTOR = -1 };

typedef enum {
    SPAWN_DETACHED,   /* the program has no terminal */
    SPAWN_BACKGROUND, /* it shares ours, if we have one */
    SPAWN_FOREGROUND  /* it takes ours, which is its `input`; SIGTTOU must be blocked */
} SpawnSession;

typedef struct Spawn {
    const char *const *arguments;   /* ended by NULL */
    const char *const *environment; /* ended by NULL; its PATH is where the program is looked up */
    const char *folder;             /* NULL for ours */
    /* What become its descriptors 0 to 3. NO_DESCRIPTOR gives /dev/null, or no descriptor 3. */
    int input, output, errors, extra;
    SpawnSession session;
    bool is_interactive; /* it dies with us, or it would compete with our parent for the keys */
} Spawn;

/* Returns 0, or the errno value that says why it could not start. */
int process_spawn(const Spawn *spawn, pid_t *child);
/* The same, and waits for its `status`. It is for use outside the event loop. */
int process_spawn_and_wait(const Spawn *spawn, int *status);
/* Sets the trap, or NULL, for what is spawned from now on. A program on which it cannot be set
 * starts without it. */
void process_use_trap(Trap *trap);

/* A descriptor from which those bytes can be read. NO_DESCRIPTOR, with errno, on failure. */
int descriptor_of_bytes(const char *data, size_t length);
/* Closes it if it is open, and sets it to NO_DESCRIPTOR. */
void descriptor_close(int *descriptor);

/* Adds "exited with status 3" or "was killed by SIGSEGV". */
void process_describe_end(Buffer *out, int wait_status);
