/* Reads the small shapes that keys hold: texts, booleans, durations and lists of names. */
#pragma once

#include "scenario/model/key.h"
#include "scenario/text/reader.h"

extern const KeyTable retry_keys;

/* Whether the value is only known once its ${...} is expanded. */
bool is_template(const Value *value);
void report_wrong_type(const Reader *reader, Entry entry, const char *wanted);

/* Each gives NULL, false, 0 or an empty list for an absent entry. */
const char *read_text(const Reader *reader, Entry entry);
bool read_bool(const Reader *reader, Entry entry);
const char *read_disabled(const Reader *reader, Entry entry);
Micros read_time_limit(const Reader *reader, Entry entry);
Retry read_retry(const Reader *reader, Entry entry);
const Value *read_mapping(const Reader *reader, Entry entry);
/* A mapping whose keys are variable names. */
const Value *read_variables(const Reader *reader, Entry entry);
/* The same, or a list: `[uid, {role: admin}]` becomes `{uid: uid, role: admin}`, or with
 * `are_templates` `{uid: "${uid}", role: admin}`. */
const Value *read_variables_or_names(const Reader *reader, Entry entry, bool are_templates);
/* A list of names, or one string that is split at any of `separators`. */
NameList read_names(const Reader *reader, Entry entry, const char *separators);
/* The same, with a warning for a name that holds `${`. */
NameList read_literal_names(const Reader *reader, Entry entry, const char *separators);
NameList read_variable_names(const Reader *reader, Entry entry);
