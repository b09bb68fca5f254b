#include "process/monitor.h"

#include "process/procfs.h"
#include "process/spawn.h"
#include "process/status.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* Between looks, where the kernel has no pidfds. */
#define PAUSE (50 * MILLISECOND)

/* The first version of the kernel's `struct pidfd_info`, which older headers lack. */
typedef struct HandleInfo {
    uint64_t mask, control_group;
    uint32_t ids[11];
    int32_t status;
} HandleInfo;
#define GET_HANDLE_INFO _IOWR(0xFF, 11, HandleInfo)
enum { INFO_HAS_STATUS = 1 << 3 };

Monitor monitor_of_child(pid_t pid) {
    return (Monitor){.pid = pid, .is_child = true, .handle = NO_DESCRIPTOR};
}

Monitor monitor_open(Loop *loop, pid_t pid) {
    Process process;
    bool exists = procfs_read(pid, &process);
    Monitor monitor = {.pid = pid,
                       .is_adopted = exists && process.parent == getpid(),
                       .started = exists ? process.started : -1,
                       .handle = NO_DESCRIPTOR};
    monitor.is_child = monitor.is_adopted;
    if (monitor.is_adopted)
        loop_track(loop, pid);
    else
        monitor.handle = (int)syscall(SYS_pidfd_open, pid, 0);
    return monitor;
}

void monitor_close(Monitor *monitor, Loop *loop) {
    if (monitor->pid && monitor->is_adopted)
        loop_untrack(loop, monitor->pid);
    descriptor_close(&monitor->handle);
    monitor->pid = 0;
}

void monitor_want(Monitor *monitor, Loop *loop) {
    if (monitor->handle != NO_DESCRIPTOR)
        loop_want(loop, monitor->handle, POLLIN, &monitor->happened);
    else if (!monitor->is_child)
        loop_has_reached(loop, loop_now(loop) + PAUSE);
}

/* Leaves the child for the loop to reap. */
static bool child_has_ended(pid_t pid, int *status) {
    siginfo_t info = {0};
    if (waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || !info.si_pid)
        return false;
    *status = info.si_code == CLD_EXITED ? status_of_exit(info.si_status) : info.si_status;
    return true;
}

bool monitor_has_ended(const Monitor *monitor, const Loop *loop, int *status) {
    if (monitor->is_child)
        return loop_has_ended(loop, monitor->pid, status) || child_has_ended(monitor->pid, status);
    struct pollfd wish = {monitor->handle, POLLIN, 0};
    if (monitor->handle != NO_DESCRIPTOR && poll(&wish, 1, 0) <= 0)
        return false;
    Process process;
    bool exists = procfs_read(monitor->pid, &process) && process.started == monitor->started;
    if (exists && process.runs)
        return false;
    HandleInfo info = {.mask = INFO_HAS_STATUS};
    if (ioctl(monitor->handle, GET_HANDLE_INFO, &info) == 0 && (info.mask & INFO_HAS_STATUS))
        *status = info.status;
    else
        *status = exists && process.status ? process.status : STATUS_UNKNOWN;
    return true;
}
