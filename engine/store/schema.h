/* The store's tables, and how an older database gets them. */
#pragma once

#include "store/sql.h"

/* Switches to WAL and applies the missing migrations. A newer database is refused untouched. */
bool schema_prepare(Sql *sql);
