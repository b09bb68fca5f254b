/* Turns SQLite's errors into a step's failure and its result `error`. */
#pragma once

#include "script.h"

#include <sqlite3.h>

/* Fails the step with the connection's latest error, and returns false. */
bool sqlite_fail(sqlite3 *connection, const Statement *statement);
