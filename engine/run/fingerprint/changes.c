#include "run/fingerprint/changes.h"

#include "base/text.h"

#include <string.h>

enum { MOST_CHANGES_NAMED = 3 };

typedef struct Changes {
    Buffer text;
    size_t count;
    bool ignores_exports;
} Changes;

static void add_change(Changes *changes, const char *entry, const char *what) {
    if (changes->ignores_exports && text_starts_with(entry, EXPORT_ENTRY))
        return;
    if (changes->count++ < MOST_CHANGES_NAMED)
        buffer_format(&changes->text, "%s%s %s", changes->text.length ? ", " : "", entry, what);
}

/* Both mappings are in the order of their keys. */
static const char *describe_changes(Arena *arena, const Value *then, const Value *now,
                                    bool ignores_exports) {
    Changes changes = {.ignores_exports = ignores_exports};
    size_t old = 0;
    size_t new = 0;
    while (old < then->length || new < now->length) {
        int order = old == then->length ? 1 : -1;
        if (old < then->length && new < now->length)
            order = strcmp(value_key_at(then, old)->text, value_key_at(now, new)->text);
        if (order < 0)
            add_change(&changes, value_key_at(then, old)->text, "is gone");
        else if (order > 0)
            add_change(&changes, value_key_at(now, new)->text, "is new");
        else if (!value_is_scalar(value_at(then, old)) ||
                 !text_equal(value_at(then, old)->text, value_at(now, new)->text))
            add_change(&changes, value_key_at(now, new)->text, "changed");
        old += order <= 0;
        new += order >= 0;
    }
    if (changes.count > MOST_CHANGES_NAMED)
        buffer_format(&changes.text, ", and %zu more", changes.count - MOST_CHANGES_NAMED);
    return changes.count ? buffer_finish(&changes.text, arena) : NULL;
}

const char *fingerprint_changes(Arena *arena, const Value *stored, Fingerprint fingerprint) {
    return describe_changes(arena, stored, fingerprint.hashes, fingerprint.context.lacks_exports);
}

bool fingerprint_awaits_exports(const Value *stored, Fingerprint fingerprint) {
    for (size_t i = 0; i < stored->length; i++) {
        const char *subject = value_key_at(stored, i)->text;
        if (text_starts_with(subject, EXPORT_ENTRY) && !value_get(fingerprint.hashes, subject))
            return true;
    }
    return false;
}
