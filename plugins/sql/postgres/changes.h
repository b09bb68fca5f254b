/* Counts the rows that a statement changes. The server reports only those of the outermost command,
 * so a step that reads `changes` fails if there may be others. */
#pragma once

#include "../script.h"

#include <libpq-fe.h>

/* What the server reports in the statement's last result. */
int64_t changes_reported(PGresult *result, const Statement *statement);
/* Whether the statement's text shows that it may change rows that are not reported. */
bool changes_are_hidden(const Statement *statement);
/* Whether only running it can show that, as for a SELECT that calls a function. */
bool changes_need_measuring(const Statement *statement);
/* A total of rows written, to compare within one transaction; -1 if the server does not count. */
int64_t changes_measure(PGconn *connection);
/* TRUNCATE usually only clears the way for what is counted, so it is no reason to fail. */
void changes_warn_of_truncate(const Statement *statement);
/* Fails the step, and returns false. */
bool changes_refuse(const Statement *statement);
