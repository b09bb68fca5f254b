/* A statement's parameters, as PQsendQueryParams takes them. */
#pragma once

#include "../script.h"

#include <libpq-fe.h>

typedef struct Arguments {
    const Oid *types;
    const char **values;
    int *lengths, *is_binary;
} Arguments;

bool arguments_make(Arguments *arguments, PGconn *connection, const Statement *statement);
