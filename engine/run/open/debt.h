/* What one run of a scene leaves to be cleaned up: a closer to run, services to stop, folders
 * to remove. */
#pragma once

#include "run/core/task.h"
#include "run/open/owner.h"

/* What it means if a service ends unasked. The store holds these numbers. */
typedef enum { ON_EXIT_DEFAULT, ON_EXIT_FAIL, ON_EXIT_WARN, ON_EXIT_IGNORE } OnExit;

typedef struct Resource {
    struct Resource *older;
    const char *path; /* the service's log, or the folder */
    bool is_folder;   /* and no service */
    Group group;
    pid_t log_masker; /* of its log, or 0 */
    OnExit on_exit;
} Resource;

typedef struct DebtLink {
    Debt *debt;
    struct DebtLink *older;
} DebtLink;

struct Debt {
    Debt *older; /* in the list of the node that closes it */
    Debt *older_in_run;
    const DebtLink *parts; /* what else the opener's steps opened, the newest first */
    const char *key;       /* its instance_key */
    SceneRun opener;       /* `opener.visible` includes `captured` */
    const Scope *captured; /* by the opener and its chain */
    Origin origin;
    int slot;         /* that runs the opener, if the debt has a closer */
    bool was_put_off; /* an earlier run kept it or left it, or failed to pay it */
    bool is_being_paid;
    bool is_changing;    /* of a fixture: `slot` runs its planned set-up or clean-up */
    const Scene *closer; /* NULL if none is owed, or no longer */
    DebtRow row;         /* as journaled */
    Resource *resources; /* the newest first */
};

/* The debts of this run. */
typedef struct OpenDebts {
    Debt *newest; /* heads the list of them all */
    /* Indices of those that this run has opened; see debt_index_find. */
    Map by_instance;    /* by instance_key */
    Map by_closer;      /* by the name of the scene under `closed_by` */
    Map in_chains;      /* those opened within a chain, by the name of the scene whose steps ran */
    Map by_cleanup;     /* those of fixtures, by the name of their clean-up */
    DebtList unplanned; /* of shared scenes that have no place in the plan's teardown */
    bool has_met_services; /* so an instance may stand on one */
    RunIds recovered;      /* the dead runs whose debts this run has taken over */
} OpenDebts;

void open_debts_free(OpenDebts *debts);

/* debt_announce, debt_abort, debt_defer, debt_add_resource and debt_open commit the debt to the
 * journal before they return. */

/* For a scene that is about to run and will owe a closer, returns a debt that names the scene
 * should the run be cut off. With `always` the closer is owed already, and sees `visible`. */
Debt *debt_announce(Task *task, const SceneRun *scene_run, const Scope *visible);
/* Whether the closer is owed however the opener ends. */
bool debt_is_owed_always(const Debt *debt);
/* Gives such a closer the variables that the opener has by now. */
void debt_note_variables(Run *run, Debt *debt, const Scope *visible, const Scope *captured);
/* Cancels the debt of a scene that has not passed and whose resources are released. */
void debt_abort(Run *run, Debt *debt);
/* Makes `*debt` if it is NULL, and adds a copy of the resource to it. */
Resource *debt_add_resource(Run *run, const SceneRun *scene_run, Debt **debt, Resource resource);
/* For a scene that has passed: owes its closer, if any, and files the debt, which may be NULL, in
 * the scene's `own_debts`. `visible` is all that the scene saw and captured. Returns the debt, or
 * NULL if nothing is open. */
Debt *debt_open(Run *run, const SceneRun *scene_run, Debt *debt, const Scope *visible,
                const Scope *captured);

/* Owes the deferred steps, which see `visible`. */
void debt_defer(Run *run, const SceneRun *scene_run, Openings *openings, const Scene *deferred,
                const Scope *visible);
/* Notes the open debts of the list as the debt's parts. */
void debt_note_parts(Run *run, Debt *debt, const DebtList *list);

/* Whether this run has still something to close of the debt. */
bool debt_is_open(const Debt *debt);
/* Whether the debt is of something that was brought up for a stored closer, and so closes as soon
 * as that closer has run. One whose own closer was put off does not. */
bool debt_closes_soon(const Debt *debt);
/* The debts under that key in one of OpenDebts' indices, the newest first. Some may be paid. */
const DebtLink *debt_index_find(Map *index, const char *key);
/* The newest open debt of that instance_key that this run has opened, or NULL. */
Debt *debt_newest_open(const Run *run, const char *key);
/* The list that a NODE_CLOSE pays; NULL for NO_NODE. */
DebtList *debts_of_closing(Run *run, int32_t closing);

/* The newest open shared instance that has no place in the plan's teardown and must close before
 * `base`; with a NULL `base`, one that needs a fixture. NULL if there is none. */
Debt *debt_find_unplanned(const OpenDebts *debts, const Debt *base);

/* Owes a fixture's clean-up. The debt is on no list: the clean-up's own node pays it. */
Debt *debt_owe(Run *run, const SceneRun *opener, const Scene *cleanup);

/* Puts the debt on the list. With a NULL list the debt stays open until `insdog cleanup`. */
void debt_file(Debt *debt, DebtList *list);
/* Moves the open debts that are newer than `down_to`, in their order. Either list may be NULL. */
void debts_move(Run *run, DebtList *from, const Debt *down_to, DebtList *to);
/* Moves the services and folders of `own` to `earlier`, and journals its closer as the newest debt,
 * so that a recovery keeps the order too. */
void openings_set_aside(Run *run, Openings *openings);
/* Marks the debt as paid or failed, by its closer's outcome. */
void debt_note_closer(Run *run, Debt *debt, const Outcome *outcome);
/* Warns that the row's opener, which `what_happened` describes, is not closed. */
void debt_warn_of_half_open(Run *run, const DebtRow *row, const char *what_happened);

/* Warns of each debt that a later signal left unpaid. */
void debts_list_abandoned(Run *run);

/* Whether the log masker has written all that it will, for a service that ended at `service_ended`.
 */
bool resource_log_has_ended(Loop *loop, const Resource *resource, Micros service_ended);

/* The journal holds each debt as it changes, for a later run to read back. */

/* Commits the debt as it now is, or drops its row if nothing is left of it. A failure is the
 * store's error; the debt is still paid. */
void journal_write(Run *run, Debt *debt);
/* The same, in a new row, so that a recovery pays the debt before all that are journaled by now. */
void journal_write_as_newest(Run *run, Debt *debt);
/* Makes the row a debt of this run, and adds the debt to `list` unless `list` is NULL. Returns
 * NULL, after a warning, if the row is damaged. */
Debt *journal_restore(Run *run, const DebtRow *row, DebtList *list);
/* The row's services and folders, the newest first. */
Resource *journal_resources(Arena *arena, const DebtRow *row);
