/* In a round's process, turns the files that steps use into subjects. */
#pragma once

#include "cli/workload.h"

typedef struct RoundUses {
    RunWatcher watcher; /* first, so that it leads back here */
    const Suite *suite;
    int file;      /* each subject is written to it at once, since the round may be killed */
    Map sent;      /* the subjects so far */
    Map passed;    /* the scenes whose steps have all run */
    Buffer reused; /* the names of reused scenes, for people */
    bool is_over;  /* what is reported now has not run */
    bool wants_only_logs;
    Arena arena;
} RoundUses;

RoundUses round_uses_new(const Suite *suite, int file);
/* For a scenario that the round was to run, once it has ended. A scene that was skipped, blocked or
 * cut short has no full record, so what its steps spell out stands in for one. */
void round_uses_complete(RoundUses *uses, const Scenario *scenario, const Scope *overrides);
/* Before a round: a kept service may be writing its log already, and its step will not run. */
void round_uses_send_logs(const Suite *suite, int file, const Scope *overrides);
void round_uses_free(RoundUses *uses);
