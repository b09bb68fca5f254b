/* What the store's files share. */
#pragma once

#include "store/sql.h"
#include "store/store.h"

struct Store {
    Sql sql;
    const char *folder;
    int64_t run; /* the id of the run being recorded, or 0 */
    int64_t last_result, last_step;
    const char *insert_result, *insert_step;
    VEC(const SceneRecord *) unwritten;
};
