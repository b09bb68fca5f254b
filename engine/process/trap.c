#include "process/trap.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <unistd.h>

enum { SET_MODE_FILTER = 1, KEEP_SPECULATION = 4, NEW_LISTENER = 8, WAIT_KILLABLY = 32 };
enum { ANSWER_GOES_ON = 1, WAKE_ON_SAME_PROCESSOR = 1 };

typedef struct Answer {
    uint64_t id;
    int64_t value;
    int32_t error;
    uint32_t flags;
} Answer;

#define RECEIVE _IOWR('!', 0, TrappedCall)
#define SEND _IOWR('!', 1, Answer)
#define SET_FLAGS _IOW('!', 4, uint64_t)

typedef union Parcel {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(sizeof(int))];
} Parcel;

bool trap_is_supported(void) {
    struct utsname system;
    char *rest = NULL;
    if (uname(&system) != 0)
        return false;
    long major = strtol(system.release, &rest, 10);
    return major > 5 || (major == 5 && *rest && strtol(rest + 1, NULL, 10) >= 9);
}

IN_CHILD static int install(const Trap *trap) {
    struct {
        unsigned short length;
        const FilterStep *steps;
    } program = {trap->filter_length, trap->filter};
    unsigned flags = KEEP_SPECULATION | NEW_LISTENER;
    long listener = syscall(SYS_seccomp, SET_MODE_FILTER, flags | WAIT_KILLABLY, &program);
    if (listener < 0 && errno == EINVAL) /* before Linux 5.19 */
        listener = syscall(SYS_seccomp, SET_MODE_FILTER, flags, &program);
    return (int)listener;
}

IN_CHILD static bool send_listener(int socket, int listener) {
    Parcel parcel = {.header = {.cmsg_len = CMSG_LEN(sizeof listener),
                                .cmsg_level = SOL_SOCKET,
                                .cmsg_type = SCM_RIGHTS}};
    *(int *)(void *)CMSG_DATA(&parcel.header) = listener;
    struct iovec byte = {"", 1};
    struct msghdr message = {
        .msg_iov = &byte, .msg_iovlen = 1, .msg_control = &parcel, .msg_controllen = sizeof parcel};
    return syscall(SYS_sendmsg, socket, &message, MSG_NOSIGNAL) == 1;
}

IN_CHILD bool trap_set(const Trap *trap) {
    /* Only a process without CAP_SYS_ADMIN has to give up gaining privileges. */
    int listener = install(trap);
    if (listener < 0 && errno == EACCES && prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0)
        listener = install(trap);
    if (listener < 0)
        return false;
    return send_listener(trap->takers[0], listener) && send_listener(trap->takers[1], listener) &&
           close(listener) == 0;
}

int trap_take_listener(int socket) {
    Parcel parcel = {0};
    char unused = 0;
    struct iovec byte = {&unused, 1};
    struct msghdr message = {
        .msg_iov = &byte, .msg_iovlen = 1, .msg_control = &parcel, .msg_controllen = sizeof parcel};
    int listener = -1;
    ssize_t length = recvmsg(socket, &message, MSG_CMSG_CLOEXEC | MSG_DONTWAIT);
    if (length > 0 && message.msg_controllen)
        memcpy(&listener, CMSG_DATA(&parcel.header), sizeof listener);
    else if (length >= 0)
        errno = length ? EMFILE : 0;
    return listener;
}

bool trap_receive(int listener, TrappedCall *call) {
    *call = (TrappedCall){0};
    return syscall(SYS_ioctl, listener, RECEIVE, call) == 0;
}

void trap_share_processor(int listener, bool shares) {
    syscall(SYS_ioctl, listener, SET_FLAGS, shares ? (long)WAKE_ON_SAME_PROCESSOR : 0L);
}

bool trap_answer(int listener, uint64_t id, int error) {
    Answer answer = {.id = id, .error = -error, .flags = error ? 0 : ANSWER_GOES_ON};
    long result = 0;
    while ((result = syscall(SYS_ioctl, listener, SEND, &answer)) != 0 && errno == EINTR)
        continue;
    return result == 0;
}
