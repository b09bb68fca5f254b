/* The paths in a store's rows, after the store has come to another folder. */
#pragma once

#include "store/sql.h"

/* SQL for the file of a `scenario_key`, which may end in #document. It needs the column BARE_KEY.
 */
#define FILE_OF_KEY                                                                                \
    "iif(scenario_key GLOB '*#[0-9]*' AND bare GLOB '*#', substr(bare, 1, length(bare) - 1),"      \
    " scenario_key)"
#define BARE_KEY "rtrim(scenario_key, '0123456789') AS bare"

/* What lay below `from` now lies below `to`. */
typedef struct Move {
    const char *from, *to;
    bool has_project;  /* scenario files are among it */
    bool store_stayed; /* so it may serve other projects, which did not move */
} Move;

/* Of the scenario files that the store knows below a move's `from`. */
typedef struct FileCounts {
    size_t known;
    size_t at_old, at_new; /* those that exist there, and those that exist below `to` */
    size_t only_new;
} FileCounts;

/* Leaves out the files below `except`, which may be NULL. */
FileCounts move_count_files(Sql *sql, Move move, const char *except);

/* The widest folder that came along with the store. That is at most the two paths less their common
 * ending, and less than that where the folder's other content stayed: /tmp did not move with
 * `mv /tmp/shop /tmp/old/shop`. */
Move move_find(Sql *sql, const char *old_store, const char *new_store);

/* Rewrites keys, history, and every text of kept state and debts. Spoils all kept state if the
 * project moved with the store, and otherwise the state that has a path in what moved. */
void move_rewrite_rows(Sql *sql, Move *move);
