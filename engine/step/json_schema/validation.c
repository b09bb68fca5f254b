#include "step/json_schema/validation.h"

#include "base/clock.h"
#include "base/json.h"
#include "step/value/path.h"

bool validation_spend(Validation *validation, size_t work) {
    if (work <= validation->work_left)
        validation->work_left -= work;
    else if (!validation->problem)
        validation->problem = "the schema passed its work limit";
    return !validation->problem;
}

bool validation_search(Validation *validation, Regex *pattern, const Value *text) {
    if (!validation_spend(validation, 1 + text->length / 16))
        return false;
    Micros start = clock_monotonic();
    RegexOutcome outcome = regex_find(pattern, text->text, text->length, NULL);
    validation->pattern_micros += clock_monotonic() - start;
    if (outcome == REGEX_TOO_COSTLY || validation->pattern_micros > 10 * SECOND)
        validation->problem = "a pattern of the schema passed its work limit";
    return outcome == REGEX_MATCH;
}

static void write_path(Buffer *out, const char *root, const Instance *instance) {
    if (!instance->parent) {
        buffer_add_text(out, root);
        return;
    }
    write_path(out, root, instance->parent);
    if (instance->key)
        path_write_key(out, instance->key);
    else
        buffer_format(out, "[%zu]", instance->index);
}

bool validation_fail(Validation *validation, const JsonSchema *schema, Keyword keyword,
                     const Instance *instance, const char *format, ...) {
    enum { LONGEST_SHOWN = 60 };
    if (validation->is_quiet || ++validation->failure_count > VALIDATION_SHOWN_FAILURES)
        return false;
    Buffer *out = &validation->failures;
    buffer_add_text(out, out->length ? "; " : "");
    write_path(out, validation->path, instance);
    if (value_is_scalar(instance->value) && instance->value->length <= LONGEST_SHOWN) {
        buffer_add_text(out, " = ");
        json_write(out, instance->value);
    }
    buffer_add_char(out, ' ');
    BUFFER_FORMAT_ARGUMENTS(out, format);
    bool is_keyword = keyword != KEYWORD_COUNT;
    buffer_format(out, " (%s%s%s)", schema->part->location, is_keyword ? "/" : "",
                  is_keyword ? keyword_name(keyword) : "");
    return false;
}
