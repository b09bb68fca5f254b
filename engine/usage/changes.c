#include "usage/changes.h"

#include "base/text.h"
#include "usage/input_list.h"

#include <string.h>

enum { MOST_CHANGES_NAMED = 3 };

void changes_add(Changes *changes, const char *subject, const char *what) {
    if (changes->count++ < MOST_CHANGES_NAMED)
        buffer_format(&changes->text, "%s%s %s", changes->text.length ? ", " : "", subject, what);
}

const char *changes_finish(Changes *changes, Arena *arena) {
    if (changes->count > MOST_CHANGES_NAMED)
        buffer_format(&changes->text, ", and %zu more", changes->count - MOST_CHANGES_NAMED);
    return changes->count ? buffer_finish(&changes->text, arena) : NULL;
}

static bool is_same_text(const Value *one, const Value *other) {
    return one && other && value_is_scalar(one) && one->length == other->length &&
           memcmp(one->text, other->text, one->length) == 0;
}

typedef struct Entries {
    Arena *arena;
    const Scope *hashes;
} Entries;

static void add_entry(void *context, const char *subject, const Value *hash) {
    Entries *entries = context;
    entries->hashes = scope_set(entries->arena, entries->hashes, subject, hash);
}

/* One hash for each subject, in the order of subjects. */
static const Value *unfold(Arena *arena, const Value *hashes, bool with_inputs) {
    Entries entries = {arena, NULL};
    for (size_t i = 0; i < hashes->length; i++) {
        const char *subject = value_key_at(hashes, i)->text;
        if (!text_equal(subject, INPUT_LIST_ENTRY))
            add_entry(&entries, subject, value_at(hashes, i));
        else if (with_inputs)
            input_list_visit(arena, value_at(hashes, i), add_entry, &entries);
    }
    return scope_to_map(arena, entries.hashes);
}

/* A forecast knows no exports, and so no inputs whose paths need one. */
static bool can_compare(const Fingerprint *fingerprint, const char *subject) {
    return !(fingerprint->context.lacks_exports && text_starts_with(subject, EXPORT_ENTRY)) &&
           !(fingerprint->lacks_inputs && text_starts_with(subject, INPUT_ENTRY));
}

const char *fingerprint_changes(const Fingerprint *fingerprint, const Value *then,
                                const Value *now) {
    Arena *arena = fingerprint->project->arena;
    bool inputs_differ =
        !is_same_text(value_get(then, INPUT_LIST_ENTRY), value_get(now, INPUT_LIST_ENTRY));
    then = unfold(arena, then, inputs_differ);
    now = unfold(arena, now, inputs_differ);
    Changes changes = {0};
    for (size_t old = 0, new = 0; old < then->length || new < now->length;) {
        int order = old == then->length ? 1 : -1;
        if (old < then->length && new < now->length)
            order = strcmp(value_key_at(then, old)->text, value_key_at(now, new)->text);
        const char *subject = (order < 0 ? value_key_at(then, old) : value_key_at(now, new))->text;
        if (order && can_compare(fingerprint, subject))
            changes_add(&changes, subject, order < 0 ? "is gone" : "is new");
        else if (!order && !is_same_text(value_at(then, old), value_at(now, new)) &&
                 (text_starts_with(subject, INPUT_ENTRY) || can_compare(fingerprint, subject)))
            changes_add(&changes, subject, "changed");
        old += order <= 0;
        new += order >= 0;
    }
    return changes_finish(&changes, arena);
}

bool fingerprint_awaits_exports(const Fingerprint *fingerprint, const Value *then,
                                const Value *now) {
    for (size_t i = 0; i < then->length; i++) {
        const char *subject = value_key_at(then, i)->text;
        if (text_starts_with(subject, EXPORT_ENTRY) && !value_get(now, subject))
            return true;
    }
    return fingerprint->lacks_inputs;
}
