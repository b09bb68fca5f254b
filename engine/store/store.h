/* The SQLite database in the state folder. */
#pragma once

#include "base/record.h"
#include "store/place.h"

typedef struct Store Store;

/* Creates the folder and the database if need be, and puts the rows of a moved, copied or
 * restored store right. NULL, with the cause in `error`, on failure. */
Store *store_open(const char *folder, Buffer *error);
void store_close(Store *store);
const char *store_folder(const Store *store);
/* What the user must be told of a move, a copy or a restore that opening found, or NULL. */
const char *store_notice(const Store *store);
/* Whether it has moved under a live run. Its rows then still hold the old paths, so the caller may
 * read them but must not act on them. */
bool store_awaits_move(const Store *store);
/* The first failure since opening, or NULL. A failed write does not stop the run. */
const char *store_error(const Store *store);
/* Adds that failure to `out`, with the database's path and what to do about it. */
void store_explain_error(const Store *store, Buffer *out);

/* Records the start of a run, marks it as alive, and sets its id. */
bool store_begin_run(Store *store, RunRecord *run);
/* Records that run's scenes and its end, then prunes the history. Scenes that have ended are
 * committed together as soon as the run is idle, so that the write overlaps the next command. */
Listener store_listener(Store *store);
/* Records that run as failed after all, for something that went wrong after its end. */
void store_fail_run(Store *store, int exit_code);
