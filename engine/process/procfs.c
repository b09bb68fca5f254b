#include "process/procfs.h"

#include "base/files.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { PROC_FILE_LIMIT = 8 * 1024 * 1024 };

static bool read_proc_file(pid_t pid, const char *name, Buffer *out) {
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%d/%s", (int)pid, name);
    return file_read(path, PROC_FILE_LIMIT, out) && out->length;
}

/* The fields are numbered as in proc(5). The name before them may hold anything. */
bool procfs_read(pid_t pid, Process *process) {
    enum { STATE = 3, PARENT = 4, GROUP = 5, FLAGS = 9, THREADS = 20, STARTED = 22, STATUS = 52 };
    enum { EXITING = 0x4, DUMPING_CORE = 0x200, SIGNALLED = 0x400 };
    Buffer text = {0};
    const char *at = read_proc_file(pid, "stat", &text) ? strrchr(text.data, ')') : NULL;
    *process = (Process){.pid = pid};
    int field = STATE;
    for (; at && field <= STATUS && (at = strchr(at, ' ')); field++) {
        int64_t number = strtoll(++at, NULL, 10);
        if (field == STATE) {
            process->runs = *at != 'Z' && *at != 'X';
            process->sleeps = *at == 'S' || *at == 'T' || *at == 't';
            process->is_stopped = *at == 'T';
        } else if (field == PARENT) {
            process->parent = (pid_t)number;
        } else if (field == GROUP) {
            process->group = (pid_t)number;
        } else if (field == FLAGS) {
            process->is_dying = process->runs && (number & (EXITING | DUMPING_CORE | SIGNALLED));
        } else if (field == THREADS) {
            process->runs |= number > 1; /* only its main thread has ended */
        } else if (field == STARTED) {
            process->started = number;
        } else if (field == STATUS) {
            process->status = (int)number;
        }
    }
    buffer_free(&text);
    return field > STARTED;
}

bool procfs_next(DIR *folder, pid_t group, Process *process) {
    for (const struct dirent *entry = NULL; (entry = readdir(folder));) {
        pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
        if (pid > 0 && (!group || getpgid(pid) == group) && procfs_read(pid, process))
            return true;
    }
    return false;
}

bool procfs_has_variable(pid_t pid, const char *name, const char *value) {
    Buffer environment = {0};
    Buffer entry = {0};
    buffer_format(&entry, "%s=%s", name, value);
    bool found = read_proc_file(pid, "environ", &environment) &&
                 memmem(environment.data, environment.length, entry.data, entry.length + 1);
    buffer_free(&environment);
    buffer_free(&entry);
    return found;
}
