#include "process/status.h"

#include <signal.h>
#include <stddef.h>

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
