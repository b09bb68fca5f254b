/* Chooses the types of a statement's parameters.
 *
 * The server's own choice comes first, so that 12345 can meet a text column and "2024-01-31" a
 * date. But where nothing around a parameter has a type, the server takes text, and would find
 * 9 > 10, or it gives up. There the value's own kind decides. */
#pragma once

#include "../script.h"

#include <libpq-fe.h>

/* One type for each parameter. It runs nothing, and leaves a faulty statement to fail when run. */
const Oid *infer_types(PGconn *connection, const Statement *statement);
bool type_is_array(PGconn *connection, Oid type);
