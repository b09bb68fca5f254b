#include "run/fingerprint/changes.h"

#include "base/text.h"
#include "run/fingerprint/file_hashes.h"
#include "run/fingerprint/input_list.h"

#include <string.h>

enum { MOST_CHANGES_NAMED = 3 };

typedef struct Changes {
    Buffer text;
    size_t count;
    const Fingerprint *fingerprint;
} Changes;

static void add_change(Changes *changes, const char *subject, const char *what) {
    if (changes->fingerprint->context.lacks_exports && text_starts_with(subject, EXPORT_ENTRY))
        return;
    if (changes->count++ < MOST_CHANGES_NAMED)
        buffer_format(&changes->text, "%s%s %s", changes->text.length ? ", " : "", subject, what);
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
    /* Older stores have an entry for each input, with the whole hash. */
    if (text_starts_with(subject, INPUT_ENTRY) && value_is_scalar(hash) &&
        hash->length > INPUT_HASH_LENGTH)
        hash = value_bytes(entries->arena, hash->text, INPUT_HASH_LENGTH);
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

/* A program's path may come from a variable that only the build had, so it is asked for by name. */
static void note_missing(Arena *arena, Changes *changes, const char *subject, const Value *hash) {
    const Value *now = file_hashes_of_program(arena, &changes->fingerprint->context, subject);
    bool is_undecided =
        changes->fingerprint->lacks_inputs && text_starts_with(subject, INPUT_ENTRY);
    if (!is_undecided && !is_same_text(hash, now))
        add_change(changes, subject, now ? "changed" : "is gone");
}

const char *fingerprint_changes(Arena *arena, const Value *stored, Fingerprint fingerprint) {
    Changes changes = {.fingerprint = &fingerprint};
    bool inputs_differ = !is_same_text(value_get(stored, INPUT_LIST_ENTRY),
                                       value_get(fingerprint.hashes, INPUT_LIST_ENTRY));
    const Value *then = unfold(arena, stored, inputs_differ);
    const Value *now = unfold(arena, fingerprint.hashes, inputs_differ);
    size_t old = 0;
    size_t new = 0;
    while (old < then->length || new < now->length) {
        int order = old == then->length ? 1 : -1;
        if (old < then->length && new < now->length)
            order = strcmp(value_key_at(then, old)->text, value_key_at(now, new)->text);
        if (order < 0)
            note_missing(arena, &changes, value_key_at(then, old)->text, value_at(then, old));
        else if (order > 0)
            add_change(&changes, value_key_at(now, new)->text, "is new");
        else if (!is_same_text(value_at(then, old), value_at(now, new)))
            add_change(&changes, value_key_at(now, new)->text, "changed");
        old += order <= 0;
        new += order >= 0;
    }
    if (changes.count > MOST_CHANGES_NAMED)
        buffer_format(&changes.text, ", and %zu more", changes.count - MOST_CHANGES_NAMED);
    return changes.count ? buffer_finish(&changes.text, arena) : NULL;
}

bool fingerprint_awaits_exports(const Value *stored, Fingerprint fingerprint) {
    for (size_t i = 0; i < stored->length; i++) {
        const char *subject = value_key_at(stored, i)->text;
        if (text_starts_with(subject, EXPORT_ENTRY) && !value_get(fingerprint.hashes, subject))
            return true;
    }
    return fingerprint.lacks_inputs;
}
