/* The worker's side: the table that a plugin is given, and the state behind it. A worker holds one
 * plugin and runs one function at a time, so there is one such state. */
#pragma once

#include "base/clock.h"
#include "plugin/wire.h"
#include "scenario/model/act.h"

#include <signal.h>

typedef struct Registered {
    const char *name, *help;
    unsigned flags;
    bool is_scene;
    insdog_function *run;
    ValueVec options, results, examples; /* each a list of name, flags and help */
} Registered;

typedef struct Host {
    /* What the plugin declared */
    VEC(Registered) functions;
    bool is_stateful;
    bool is_declaring;
    const char *refusal; /* why it cannot be loaded, or NULL */
    Arena lasting;
    insdog_function *release; /* of what the plugin holds between steps, or NULL */

    /* The function that runs */
    Arena arena;
    const Value *options, *unread_results;
    bool records_files; /* whether the program wants to hear of the files that it uses */
    Micros deadline;
    volatile sig_atomic_t must_stop;
    int channel;
    Inbox inbox;
    Buffer outbox;
} Host;

extern Host host;

/* host_declare.c: runs a plugin's init. False, with `host.refusal`, if it cannot be used. */
bool host_declare(uint32_t (*init)(const insdog_host *table));
void host_refuse(const char *format, ...) PRINTF_LIKE(1, 2);
/* A list of mappings; catalog.c reads it. */
const Value *host_describe(Arena *arena);
void host_forget(void);

/* Each fills in its part of the table. */
void host_offer_values(insdog_host *table);
void host_offer_step(insdog_host *table);

/* host_step.c. Messages are held until one needs an answer, or until the function has returned. */
void host_tell(Message message);
void host_flush(void);
/* Waits for a message. If the program is gone, the worker ends at once: it is about to be killed.
 */
Message host_receive(void);
/* Fails the step, or the load, in a way that `expect_failure` does not cover. */
void host_fail(const char *format, ...) PRINTF_LIKE(1, 2);
char *host_vformat(const char *pattern, va_list arguments) PRINTF_LIKE(1, 0);

static inline const Value *from_plugin(const insdog_value *value) {
    return value ? (const Value *)value : value_null();
}
static inline const insdog_value *to_plugin(const Value *value) {
    return (const insdog_value *)value;
}
