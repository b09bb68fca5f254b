/* Makes a child's system calls wait for a listener, by seccomp's user notification. The kernel's
 * structures are spelt out here, because musl comes without the kernel's headers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A child runs in our memory, on a stack that the sanitizer does not know, while we wait. */
#define IN_CHILD __attribute__((no_sanitize_address))

/* One instruction of a classic BPF program. */
typedef struct FilterStep {
    uint16_t code;
    uint8_t if_true, if_false;
    uint32_t operand;
} FilterStep;

typedef struct Trap {
    const FilterStep *filter;
    unsigned short filter_length;
    int takers[2]; /* sockets, each of which is sent the child's listener */
    int refusal;   /* the errno value that says why a child had to start without the trap, or 0 */
} Trap;

/* A call that waits, as struct seccomp_notif. */
typedef struct TrappedCall {
    uint64_t id;
    uint32_t thread, flags;
    int32_t number;
    uint32_t architecture;
    uint64_t instruction, arguments[6];
} TrappedCall;

/* Whether the kernel can let a call go on, and tells when a listener's last process is gone. */
bool trap_is_supported(void);
/* Sets the trap on the calling process, a child that is about to execute its program. Returns
 * false, with errno, on failure; the child must then exit. */
bool trap_set(const Trap *trap);
/* Receives a listener from a taker's other end. Returns -1 if there is none, with errno
 * 0 if none will ever come. */
int trap_take_listener(int socket);

/* Call it once poll has announced a call. Returns false if the call was withdrawn. */
bool trap_receive(int listener, TrappedCall *call);
/* Whether caller and observer wake each other on the same processor. It needs Linux 6.6. */
void trap_share_processor(int listener, bool shares);
/* Lets the call go on, or fails it if `error` is not 0. Returns false if it no longer waits. */
bool trap_answer(int listener, uint64_t id, int error);
