/* What a trial's own process does: it runs a plan from fresh set-up, and judges the subject. */
#pragma once

#include "cli/bisect/trial.h"

enum { TRIAL_TEXT_SIZE = 1024 };

/* It lies in memory that the parent shares. */
typedef struct TrialReport {
    bool is_complete, is_bad_usage;
    bool has_run, has_failed;      /* the subject, with its `when` scenes */
    char trouble[TRIAL_TEXT_SIZE]; /* why the trial proves nothing, or empty */
    char remark[TRIAL_TEXT_SIZE];  /* set-up that failed for other tests, or empty */
} TrialReport;

void trial_child_run(const Trials *trials, Plan *plan, TrialReport *report);
