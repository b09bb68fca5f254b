/* Where a store came from, and what stands there now. */
#pragma once

#include "store/sql.h"

typedef struct Origin {
    const char *folder;
    const char *identity; /* NULL for a store of schema 3 or older, which recorded none */
} Origin;

typedef enum {
    ORIGIN_IS_GONE,     /* nothing stands there, or an unrelated store */
    ORIGIN_STANDS,      /* the original does, or something that cannot be read and may be it */
    ORIGIN_IS_HERE,     /* one folder is mounted in both places */
    ORIGIN_SHARES_FILE, /* two folders have one database file, as after `cp -al` */
} OriginState;

/* `here` is the real path of the folder of `sql`. Changes no row of either store. */
OriginState origin_examine(Sql *sql, Origin origin, const char *here);

/* The folder that a store with no recorded location was moved or copied from, going by its runs'
 * folders and its keys. NULL if it has stayed, or if they leave a doubt. Only a `.insdog` folder
 * and its shards can be traced, since any other store may lie anywhere. */
const char *origin_infer(Sql *sql, const char *here);
