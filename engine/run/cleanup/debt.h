/* What one run of a scene leaves to be cleaned up: a closer to run, services to stop, folders
 * to remove. */
#pragma once

#include "run/task.h"

typedef struct Resource {
    struct Resource *older;
    const char *path; /* the service's log, or the folder */
    bool is_folder;   /* and no service */
    Group group;
    pid_t log_masker; /* of its log, or 0 */
} Resource;

struct Debt {
    Debt *older; /* in the list of the node that closes it */
    Debt *older_in_run;
    Debt *older_by_closer;
    SceneRun opener; /* its `visible` has what it captured too */
    bool has_captures;
    const Scene *closer; /* NULL if none is owed, or no longer */
    DebtRow row;         /* as journaled */
    Resource *resources; /* the newest first */
};

/* Each of these commits the debt to the journal before it returns. */

/* The call is about to run: if it will owe a closer, returns a debt that names it should the run
 * be cut off. Else NULL. */
Debt *debt_announce(Run *run, const SceneRun *scene_run);
/* The call has not passed, and its resources are released: it owes nothing. */
void debt_abort(Run *run, const SceneRun *scene_run, Debt *debt);
/* Makes `*debt` if it is NULL, and adds a copy of the resource to it. */
Resource *debt_add_resource(Run *run, const SceneRun *scene_run, Debt **debt, Resource resource);
/* The call has passed: owes its closer, if it has one, and files the debt, which may be NULL, in
 * the call's list. `visible` is all that it saw and captured. */
void debt_open(Run *run, const SceneRun *scene_run, Debt *debt, const Scope *visible);

/* Owes a fixture's clean-up, which is on no list: its own node pays it. */
Debt *debt_owe(Run *run, const SceneRun *opener, const Scene *cleanup);

/* A planned run of a scene stands in for it as a closer. Returns the newest debt that `node` would
 * pay so, or NULL. */
Debt *debt_find_for_stand_in(const ScenarioRun *scenario_run, const Node *node);
/* That run has ended: it counts for that debt, and for those that it could not tell from it. */
void debt_pay_by_stand_in(Run *run, const ScenarioRun *scenario_run, const Node *node,
                          const Outcome *outcome);
/* The same two for a debt that an earlier run kept or left. */
Debt *debt_find_stored(Run *run, const SceneRun *closer);
void debt_pay_stored(Run *run, Debt *debt, const Outcome *outcome);

/* Puts it on the list; NULL leaves it open until `insdog cleanup`. */
void debt_file(Debt *debt, DebtList *list);
/* Its closer has ended so: it is paid, or failed. */
void debt_note_closer(Run *run, Debt *debt, const Outcome *outcome);
void debt_warn_of_cut_off(Run *run, const DebtRow *row);

/* Warns of each debt that a later signal left unpaid. */
void debts_list_abandoned(Run *run);

/* Whether the log's keeper has written all that it will, of a service that ended at that time. */
bool resource_log_has_ended(Loop *loop, const Resource *resource, Micros service_ended);

/* close.c: each calls a frame. The first runs the closers and stops the services of a list, the
 * newest first, and empties it; `extra` (may be NULL) are further variables for the closers. */
Flow debts_close(Task *task, DebtList *list, Stage stage, const Scope *extra);
/* Stops the debt's services that are newer than `down_to` (NULL for all). */
Flow debt_release(Task *task, Debt *debt, const Resource *down_to);
