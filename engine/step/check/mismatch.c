#include "step/check/mismatch.h"

#include "base/json.h"
#include "base/text.h"

/* Longer values are described in a message, never shortened: it is masked only later. */
enum { LONGEST_QUOTED = 80 };

void mismatch_write_value(Buffer *out, const Value *value) {
    size_t start = out->length;
    if (value->length <= LONGEST_QUOTED) {
        json_write(out, value);
        if (out->length - start <= LONGEST_QUOTED)
            return;
        buffer_set_length(out, start);
    }
    buffer_format(out, "%s of %u %s%s", value_describe(value), value->length,
                  value_is_scalar(value) ? "byte" : "item", value->length == 1 ? "" : "s");
}

const char *mismatch_quote(Arena *arena, const Value *value) {
    Buffer out = {0};
    mismatch_write_value(&out, value);
    return buffer_finish(&out, arena);
}

const char *mismatch_explain(Arena *arena, const Target *target, const Fault *fault) {
    if (!target->value && text_equal(fault->relation, "exists"))
        return target->missing;
    Buffer out = {0};
    buffer_format(&out, "%s: expected ", target->path);
    matcher_write_relation(&out, fault->relation);
    mismatch_write_value(&out, fault->expected);
    if (fault->actual) {
        buffer_add_text(&out, ", got ");
        mismatch_write_value(&out, fault->actual);
        if (text_equal(fault->relation, "equals") && fault->actual->kind != fault->expected->kind &&
            equality_holds((Equality){0}, fault->actual,
                           (Expected){fault->expected, fault->expected}))
            buffer_format(&out, " (the types differ: it is %s, not %s)",
                          value_describe(fault->actual), value_describe(fault->expected));
    }
    return buffer_finish(&out, arena);
}
