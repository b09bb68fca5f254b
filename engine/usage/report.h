/* Passes each use of a file on as it is recorded, for `insdog watch`. A report is wider than the
 * facts of kept state: it has files outside the project, and every word of a shell script. */
#pragma once

#include "base/uses.h"
#include "scenario/model/model.h"
#include "scenario/text/shell_text.h"

typedef struct ReportedUse {
    const char *path; /* absolute; the file need not exist */
    FileUse use;
    bool is_glob;
    bool is_likely; /* only a program's name suggests the use, as `tee` suggests writing */
} ReportedUse;

typedef struct UseReport UseReport;

typedef struct UseReceiver {
    /* Is called before the use begins, and perhaps more than once for it. */
    void (*receive)(struct UseReceiver *receiver, const UseReport *from, ReportedUse use);
} UseReceiver;

/* All zeroes reports nothing. */
struct UseReport {
    UseReceiver *receiver;
    const Scenario *scenario;
    const Scene *scene;
    bool is_service; /* the command that is being recorded goes on after its step */
};

void report_use(const UseReport *report, ReportedUse use);
/* Reports what a few everyday programs do that their words do not show: the files that `cp` or
 * `tee` write, and make's makefile. Kept state never relies on this. */
void report_likely_uses(const UseReport *report, const Shell *shell, const ShellWord *words,
                        size_t count);
