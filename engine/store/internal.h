/* What the store's files share. */
#pragma once

#include "store/place.h"
#include "store/sql.h"

#include <sys/types.h>

enum { RUN_SHIFT = 32 }; /* a result's or a step's id is its run's, shifted, plus its order */

struct Store {
    Sql sql;
    const char *folder;
    const char *notice;
    bool awaits_move;
    int locks;           /* the descriptor of the lock file; -1 until it is needed */
    pid_t awaited;       /* as told to locks_wait_for */
    bool dropped_secret; /* old pages of the WAL hold one, until store_close empties it */
    int64_t run;         /* the id of the run being recorded, or 0 */
    int64_t last_result, last_step;
    const char *insert_result, *insert_step;
    VEC(const SceneRecord *) unwritten;
    bool is_trial; /* the run is one */
};
