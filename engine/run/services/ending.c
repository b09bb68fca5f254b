#include "run/services/ending.h"

#include "process/spawn.h"
#include "process/status.h"
#include "run/records/scene_record.h"
#include "run/services/logs.h"

#include <string.h>
#include <sys/wait.h>

int service_crash_signal(int status) {
    if (status == STATUS_UNKNOWN)
        return 0;
    int number = WIFEXITED(status) ? WEXITSTATUS(status) - EXIT_SIGNAL_BASE : WTERMSIG(status);
    bool is_crash = number == SIGSEGV || number == SIGABRT || number == SIGBUS ||
                    number == SIGILL || number == SIGFPE;
    return is_crash ? number : 0;
}

static const char *describe_end(Run *run, const Watch *watch, int status) {
    Buffer text = {0};
    buffer_format(&text, "the service of '%s' ended unasked: ", watch->name);
    if (status == STATUS_UNKNOWN) {
        buffer_add_text(&text, "its status is unknown, since this run is not its parent");
    } else {
        buffer_add_text(&text, "it ");
        process_describe_end(&text, status);
        if (WIFEXITED(status) && service_crash_signal(status))
            buffer_format(&text, ", a shell's status for SIG%s",
                          signal_name(service_crash_signal(status)));
    }
    buffer_format(&text, "; its log is %s", watch->service.path);
    return secrets_mask(run->secrets, &run->arena, buffer_finish(&text, &run->arena));
}

static const char *outcome_of(int status) {
    if (status == STATUS_UNKNOWN)
        return "unknown";
    return WIFEXITED(status) ? "exited" : "signalled";
}

void service_report_end(Run *run, const Watch *watch, int status) {
    OnExit on_exit = watch->service.on_exit;
    if (on_exit == ON_EXIT_IGNORE)
        return;
    bool fails =
        on_exit == ON_EXIT_FAIL || (on_exit == ON_EXIT_DEFAULT && service_crash_signal(status));
    const Place *place = &watch->opener.scene->place;
    StepRecord *step = ARENA_NEW(&run->arena, StepRecord);
    *step = (StepRecord){
        .act = "start",
        .status = STATUS_FAILED,
        .outcome = outcome_of(status),
        .exit_code = status != STATUS_UNKNOWN && WIFEXITED(status) ? WEXITSTATUS(status) : -1,
        .attempt = 1,
        .message = describe_end(run, watch, status),
        .file = place->source->path,
        .line = place->line,
        .out = service_log_tail(run, watch, 0)};
    events_service_ended(run, &watch->opener, step, fails);
}
