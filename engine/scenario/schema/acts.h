/* The schema of plugins' acts, from the options that they declare. */
#pragma once

#include "base/map.h"
#include "scenario/model/act.h"

typedef struct ActSchemas {
    Arena *arena;
    ValueVec definitions; /* names and schemas by turns, which the acts' schemas refer to */
    Map names;            /* of definitions, by the options in them: equal levels share one */
    bool is_partial;      /* options may be missing, as defaults can give them */
} ActSchemas;

/* The described schema of the act's key. Adds the definitions that it needs. */
const Value *act_schema(ActSchemas *schemas, const Act *act);
