/* The matchers `equals_file` and `same_bytes_as`, which compare a value with a file. */
#include "base/files.h"
#include "base/json.h"
#include "base/text.h"
#include "scenario/text/limits.h"
#include "scenario/text/source.h"
#include "step/check/tests.h"

#include <errno.h>
#include <string.h>

/* Keys are sorted, so that a server's order does not change the file. */
static void write_pretty(Arena *arena, Buffer *out, const Value *value, int indent) {
    if (value_is_scalar(value) || !value->length) {
        json_write(out, value);
        return;
    }
    bool is_map = value->kind == VALUE_MAP;
    const Value *const *items = value->items;
    if (is_map) {
        size_t pair_size = sizeof(const Value *[2]);
        void *sorted = arena_copy(arena, items, value->length * pair_size);
        qsort(sorted, value->length, pair_size, value_compare_keys);
        items = sorted;
    }
    buffer_add_char(out, is_map ? '{' : '[');
    for (size_t i = 0; i < value->length; i++) {
        buffer_format(out, "%s\n%*s", i ? "," : "", indent + 2, "");
        if (is_map) {
            json_write_text(out, items[2 * i]->text, items[2 * i]->length);
            buffer_add_text(out, ": ");
        }
        write_pretty(arena, out, items[is_map ? 2 * i + 1 : i], indent + 2);
    }
    buffer_format(out, "\n%*s%c", indent, "", is_map ? '}' : ']');
}

static const Value *content_of(Arena *arena, const Value *value) {
    if (value_is_scalar(value))
        return value_bytes(arena, value->text, value->length);
    Buffer out = {0};
    write_pretty(arena, &out, value, 0);
    buffer_add_char(&out, '\n');
    const Value *content = value_bytes(arena, out.data, out.length);
    buffer_free(&out);
    return content;
}

static bool is_same_text(const Value *one, const Value *other) {
    size_t length = text_trim_newlines(one->text, one->length);
    return length == text_trim_newlines(other->text, other->length) &&
           memcmp(one->text, other->text, length) == 0;
}

static bool is_text(const Value *bytes) {
    return !memchr(bytes->text, 0, bytes->length) && utf8_is_valid(bytes->text, bytes->length);
}

/* The message quotes no bytes, since a mask would not find a part of a secret. */
static Verdict compare_bytes(Trial *trial, const Target *target, const char *name,
                             const Value *bytes) {
    const Value *actual = target->value;
    size_t same = 0;
    while (same < actual->length && same < bytes->length && actual->text[same] == bytes->text[same])
        same++;
    trial->fault->actual = NULL;
    if (same == actual->length && same == bytes->length)
        return HOLDS;
    return fails_because(trial, target,
                         arena_format(trial->arena,
                                      "differs from %s at byte %zu; its size is %u, the file's %u",
                                      name, same + 1, actual->length, bytes->length));
}

static Verdict compare(Trial *trial, const Target *target, const char *name, const Value *bytes) {
    Arena *arena = trial->arena;
    const Value *content = content_of(arena, target->value);
    if (!is_text(content))
        return compare_bytes(trial, target, name, bytes);
    if (is_same_text(content, bytes))
        return HOLDS;
    /* An editor or a checkout may have given the file other line ends or another encoding. */
    Source source = {0};
    const Value *saved = source_decode(&source, arena, bytes->text, bytes->length)
                             ? bytes
                             : value_bytes(arena, source.text, source.length);
    if (!value_is_scalar(target->value)) {
        Buffer error = {0};
        const Value *parsed = json_parse_unique(arena, saved->text, saved->length, &error);
        const char *cause = buffer_finish(&error, arena);
        if (!parsed)
            return undecided(trial, target, arena_format(arena, "%s is not JSON: %s", name, cause));
        if (equality_holds((Equality){.is_typed = true}, target->value, (Expected){parsed, parsed}))
            return HOLDS;
        saved = content_of(arena, parsed);
    } else if (is_same_text(content, saved)) {
        return HOLDS;
    }
    trial->fault->expected = saved;
    trial->fault->actual = content;
    trial->fault->relation = "equals"; /* so that the report has a diff */
    return fails_because(
        trial, target,
        arena_format(arena, "differs from %s; if that is right, run with --update-files", name));
}

/* Under another matcher, such as `not` or `any_item`, the value is not what the file should be. */
static bool may_update(const CheckContext *context, const Value *operand) {
    for (size_t i = 0; context->updatable && i < context->updatable->length; i++)
        if (value_get_option(value_at(context->updatable, i), "equals_file") == operand)
            return true;
    return false;
}

typedef struct SavedFile {
    const char *path;
    const Value *bytes; /* NULL if it does not exist */
} SavedFile;

/* HOLDS, or UNDECIDED if the name is bad or the file is there and cannot be read. */
static Verdict read_saved(Trial *trial, const Target *target, const Value *name, SavedFile *file) {
    Arena *arena = trial->arena;
    const char *folder = trial->context->folder;
    if (!value_is_scalar(name) || value_is_blank(name) || strlen(name->text) != name->length)
        return needs_kind(trial, target, "a file's name");
    file->path = path_join(arena, folder ? folder : ".", name->text);
    struct stat status;
    if (stat(file->path, &status) == 0 && !S_ISREG(status.st_mode))
        return undecided(trial, target,
                         arena_format(arena, "%s is not a regular file", name->text));
    Buffer bytes = {0};
    int problem = file_read(file->path, LIMIT_FILE_BYTES, &bytes) ? 0 : errno;
    file->bytes = problem ? NULL : value_bytes(arena, buffer_text(&bytes), bytes.length);
    buffer_free(&bytes);
    if (problem && problem != ENOENT)
        return undecided(trial, target,
                         arena_format(arena, "cannot read %s: %s", name->text, strerror(problem)));
    return HOLDS;
}

Verdict test_same_bytes_as(Trial *trial, const Target *target, Expected expected) {
    const Value *name = expected.value;
    SavedFile file = {0};
    if (!value_is_scalar(target->value) || target->value->kind == VALUE_NULL)
        return needs_value(trial, target, "text");
    if (read_saved(trial, target, name, &file) == UNDECIDED)
        return UNDECIDED;
    if (!file.bytes)
        return undecided(trial, target,
                         arena_format(trial->arena, "%s does not exist", name->text));
    return compare_bytes(trial, target, name->text, file.bytes);
}

Verdict test_equals_file(Trial *trial, const Target *target, Expected expected) {
    Arena *arena = trial->arena;
    const CheckContext *context = trial->context;
    const Value *name = expected.value;
    SavedFile file = {0};
    if (read_saved(trial, target, name, &file) == UNDECIDED)
        return UNDECIDED;
    Verdict verdict =
        file.bytes
            ? compare(trial, target, name->text, file.bytes)
            : undecided(trial, target,
                        arena_format(arena,
                                     "%s does not exist; run with --update-files to write it",
                                     name->text));
    if (!may_update(context, expected.written))
        return verdict;
    GoldenDraft draft = {name,
                         expected.written,
                         file.path,
                         content_of(arena, target->value),
                         verdict != HOLDS,
                         *context->drafts};
    *context->drafts = arena_copy(arena, &draft, sizeof draft);
    return HOLDS;
}
