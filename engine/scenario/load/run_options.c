#include "scenario/load/run_options.h"

#include "base/regex.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/step.h"

#define AFTER_MATCH_KEYS(KEY)                                                                      \
    KEY(AFTER_MATCH_PATTERN, "matches", "text", "A pattern for the whole lines written so far")    \
    KEY(AFTER_MATCH_TIMEOUT, "timeout", "{'allOf': [@duration], 'exclusiveMinimum': 0}",           \
        "The time that the command has from then on")
enum { AFTER_MATCH_KEYS(KEY_AS_INDEX) AFTER_MATCH_KEY_COUNT };
const KeyTable timeout_after_match_keys = KEY_TABLE("'timeout_after_match'", AFTER_MATCH_KEYS);

static void check_timeout_after_match(const Reader *reader, Entry entry) {
    Entry entries[AFTER_MATCH_KEY_COUNT];
    if (!entry.key || !keys_match(reader, &timeout_after_match_keys, entry.value, entries))
        return;
    const Value *pattern = entries[AFTER_MATCH_PATTERN].value;
    if (!pattern || !entries[AFTER_MATCH_TIMEOUT].key) {
        READER_ERROR(reader, entry.key, "'%s' needs 'matches' and 'timeout'", entry.key->text);
        return;
    }
    read_time_limit(reader, entries[AFTER_MATCH_TIMEOUT]);
    if (!read_text(reader, entries[AFTER_MATCH_PATTERN]) || is_template(pattern))
        return;
    Buffer error = {0};
    Regex *regex = regex_compile(pattern->text, false, &error);
    if (regex)
        regex_free(regex);
    else
        READER_ERROR(reader, pattern, "%s", buffer_text(&error));
    buffer_free(&error);
}

void run_options_check(const Reader *reader, const Entry *entries, ActKind kind) {
    static const int keys[] = {STEP_REQUIRED_FILES, STEP_PROGRAM_FALLBACKS, STEP_ATTACH,
                               STEP_ATTACH_ON_FAILURE, STEP_TIMEOUT_AFTER_MATCH};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        Entry entry = entries[keys[i]];
        if (entry.key && kind != ACT_RUN)
            READER_ERROR(reader, entry.key, "'%s' is an option of 'run', not of 'start'",
                         entry.key->text);
        else if (entry.key && keys[i] == STEP_PROGRAM_FALLBACKS &&
                 entries[STEP_RUN].value->kind != VALUE_LIST)
            READER_ERROR(reader, entry.key, "'%s' needs 'run' as a list", entry.key->text);
        else if (keys[i] == STEP_TIMEOUT_AFTER_MATCH)
            check_timeout_after_match(reader, entry);
        else
            read_names(reader, entry, "");
    }
}
