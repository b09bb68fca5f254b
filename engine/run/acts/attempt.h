/* One attempt at one step: what its act is given, and what it gives back. */
#pragma once

#include "run/acts/attachments.h"
#include "run/core/scene_run.h"
#include "step/output/excerpt.h"

struct Run;

/* What the acts of a run remember from step to step. */
typedef struct Acts {
    struct WorkerPool *workers;
    struct EnvironmentCache *environments;
    const Scope *warnings;         /* those given so far, as names */
    struct PortSet *given_ports;   /* by free_port; NULL until the first */
    const Scope *hidden_overrides; /* names from the command line that an export has hidden */
    Map golden_files;              /* by real path, a hash of what this run wants in each */
    struct Contract *contracts;    /* see contracts.h */
} Acts;

typedef struct StepVerdict {
    VerdictKind kind;
    Fault why;         /* with a message unless the step has passed */
    const char *crash; /* how the act ended, if abnormally but with a result */
} StepVerdict;

typedef struct StepAttempt {
    const SceneRun *scene_run;
    const Step *step;
    const Scope *scope;
    Micros deadline;
    Micros timeout;           /* the limit that set the deadline, for messages */
    Openings *openings;       /* takes what the act leaves open */
    Attachments *attachments; /* of its scene */
    Arena arena;              /* for all below */

    Micros queued_for;   /* behind other steps; no timeout counts this */
    const char *outcome; /* as in StepRecord */
    int exit_code;
    Fault fault;         /* with a message if something has kept the act from its work */
    StepVerdict verdict; /* what the act itself found, until verdict_decide makes it the step's */
    const Value *fields; /* the result, for `expect` and `capture`; NULL if there is none */
    const char *cut_fields[4]; /* ended by NULL */
    Output out, err;
    Output details;                    /* follows `out` in the record if the step fails */
    StepRecords called;                /* the steps of the scene that it calls */
    ValueVec exports;                  /* names and values by turns */
    const Scope *notes;                /* for the unit, if the step passes; in the run's arena */
    struct GoldenDraft *golden_drafts; /* written if the step passes */
} StepAttempt;

/* Whether the act must stop for its deadline or a signal; if so, the attempt has failed with that
 * cause. If not, the next wait ends by the deadline. */
bool attempt_must_stop(const struct Run *run, StepAttempt *attempt);
/* Sets the verdict's kind and reason. */
void attempt_conclude(StepAttempt *attempt, VerdictKind kind, const char *message);
/* Sets the outcome and exit code from a process's wait status. */
void attempt_note_exit(StepAttempt *attempt, int status);
/* A value that borrows the held part of the output. If some output was dropped, `field` is added to
 * `cut_fields`. */
const Value *attempt_output_value(StepAttempt *attempt, const Output *output, const char *field);
/* Like attempt_output_value, but a copy in which every line, the last too, ends with a plain line
 * feed, and bytes that are not UTF-8 are U+FFFD. */
const Value *attempt_output_lines(StepAttempt *attempt, const Output *output, const char *field);
/* Whether anything looks into the step's result, so that the act has to give `fields`. */
bool step_reads_result(const Step *step);
bool step_option_is_on(const Step *step, const char *option);
/* The step's option, expanded and as text; `*text` stays as it is if the option is not given.
 * False, with the attempt's fault, on failure. */
bool attempt_option_text(StepAttempt *attempt, const char *option, const Value **text);
/* Warns with the step's place. A step that is tried or called again gives each warning once. */
void attempt_warn(struct Run *run, StepAttempt *attempt, const char *message);
