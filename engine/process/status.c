#include "process/status.h"

#include <signal.h>
#include <stddef.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/wait.h>

int status_of_exit(int code) {
    return code << 8;
}

#define NAMED(name) [SIG##name] = #name

const char *signal_name(int number) {
    static const char *const names[NSIG] = {
        NAMED(HUP),    NAMED(INT),  NAMED(QUIT),  NAMED(ILL),  NAMED(TRAP), NAMED(ABRT),
        NAMED(BUS),    NAMED(FPE),  NAMED(KILL),  NAMED(USR1), NAMED(SEGV), NAMED(USR2),
        NAMED(PIPE),   NAMED(ALRM), NAMED(TERM),  NAMED(CHLD), NAMED(CONT), NAMED(STOP),
        NAMED(TSTP),   NAMED(TTIN), NAMED(TTOU),  NAMED(URG),  NAMED(XCPU), NAMED(XFSZ),
        NAMED(VTALRM), NAMED(PROF), NAMED(WINCH), NAMED(POLL), NAMED(PWR),  NAMED(SYS),
#ifdef SIGSTKFLT
        NAMED(STKFLT),
#endif
#ifdef SIGEMT
        NAMED(EMT),
#endif
    };
    return number > 0 && number < NSIG ? names[number] : NULL;
}

int signal_number(const char *name) {
    char *rest = NULL;
    long given = strtol(name, &rest, 10);
    name += strncasecmp(name, "SIG", 3) == 0 ? 3 : 0;
    for (int number = 1; number < NSIG; number++)
        if ((number == given && !*rest) ||
            (signal_name(number) && strcasecmp(signal_name(number), name) == 0))
            return number;
    return 0;
}

void status_put_results(Arena *arena, ValueVec *entries, int wait_status) {
    enum { SHELL_SIGNAL_BASE = 128 };
    int number = WIFSIGNALED(wait_status) ? WTERMSIG(wait_status) : 0;
    value_put(arena, entries, "exit",
              value_integer(arena, number ? SHELL_SIGNAL_BASE + number : WEXITSTATUS(wait_status)));
    if (number)
        value_put(arena, entries, "signal",
                  signal_name(number)
                      ? value_text(arena, arena_format(arena, "SIG%s", signal_name(number)))
                      : value_integer(arena, number));
}
