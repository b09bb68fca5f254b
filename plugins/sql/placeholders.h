/* Matches the placeholders of a step's SQL with its `params` and `identifiers`. */
#pragma once

#include "lexer.h"
#include "source.h"
#include "text.h"

typedef struct Parameter {
    const char *name; /* for messages: ":id" or "parameter 2" */
    const insdog_value *value;
    const Text *blob; /* if the value is {blob: HEX} */
    bool is_used;
    int number; /* in the statement that is being read, from 1; else 0 */
} Parameter;

typedef struct Placeholders {
    const Source *source;
    Dialect dialect;
    const insdog_value *params, *identifiers;
    Parameter *parameters; /* one for each of `params` */
    bool *identifier_is_used;
    bool has_numbered;
    size_t questions; /* plain ones so far */
} Placeholders;

bool placeholders_read(Placeholders *self, const Source *source, Dialect dialect);
/* `previous` is the last token before it that is no space. This one never fails the step. */
bool placeholders_is_parameter(const Placeholders *self, Token previous, Token token);
Parameter *placeholders_find_parameter(Placeholders *self, Token token, int line);
bool placeholders_write_identifier(Placeholders *self, Token token, int line, Text *out);
bool placeholders_check_all_used(const Placeholders *self);
