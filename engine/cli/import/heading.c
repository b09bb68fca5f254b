#include "cli/import/heading.h"

#include "base/json.h"
#include "base/sha256.h"
#include "base/text.h"
#include "cli/import/custom.h"
#include "cli/import/listing.h"
#include "cli/import/test_files.h"

#include <string.h>

static const char mark[] =
    "# Imported from CTest by insdog. The next import replaces this file while this line stays.\n";
static const char origin_start[] = "# From: ";

bool heading_marks(const char *text) {
    return text_starts_with(text, mark);
}

/* A test's place is left out, so that moving its add_test changes nothing. */
static const char *tests_digest(const Import *import) {
    static const char *const keys[] = {"name", "properties"};
    Buffer all = {0};
    buffer_add_text(&all, import->default_timeout ? import->default_timeout : "");
    for (size_t i = 0; i < import->tests->length; i++) {
        const Value *test = import->tests->items[i];
        const Value *command =
            ctest_property_is_on(test, "DISABLED") ? NULL : ctest_test_command(test);
        json_write(&all, command ? command : value_null());
        for (size_t j = 0; j < COUNT_OF(keys); j++)
            if (value_get(test, keys[j]))
                json_write(&all, value_get(test, keys[j]));
    }
    Digest digest = sha256_of(buffer_text(&all), all.length);
    buffer_free(&all);
    return arena_strdup(&import->call->arena, digest.hex);
}

void heading_write(Buffer *out, const Import *import, const char *files) {
    Arena *arena = &import->call->arena;
    ValueVec origin = {0};
    value_put(arena, &origin, "build", value_text(arena, import->build));
    value_put(arena, &origin, "config", import->config ? value_text(arena, import->config) : NULL);
    value_put(arena, &origin, "files", files ? value_text(arena, files) : NULL);
    value_put(arena, &origin, "tests", value_text(arena, tests_digest(import)));
    buffer_format(out, "%s%s", mark, origin_start);
    json_write(out, value_finish(arena, VALUE_MAP, &origin));
    buffer_add_char(out, '\n');
}

/* The files of earlier versions have the mark alone, and cannot be checked. */
static bool is_current(Invocation *call, const Source *source) {
    if (!source->text || !heading_marks(source->text) ||
        !text_starts_with(source->text + strlen(mark), origin_start))
        return true;
    const char *json = source->text + strlen(mark) + strlen(origin_start);
    Buffer error = {0};
    const Value *origin = json_parse(&call->arena, json, strcspn(json, "\n"), &error);
    buffer_free(&error);
    Import import = {.call = call,
                     .build = value_get_text(origin, "build"),
                     .config = value_get_text(origin, "config")};
    const char *files = import.build ? test_files_digest(&import) : NULL;
    if (files && text_equal(files, value_get_text(origin, "files")))
        return true;
    if (!import.build || !ctest_custom_list_tests(&import))
        return command_fail(call,
                            "%s:2: cannot compare this import with its build; import again, or "
                            "delete the file's first line to keep it as it is",
                            source->path);
    return text_equal(tests_digest(&import), value_get_text(origin, "tests")) ||
           command_fail(call,
                        "%s:2: the tests of '%s' have changed since this import; import again, or "
                        "delete the file's first line to keep it as it is",
                        source->path, import.build);
}

bool imports_are_current(Invocation *call, const Suite *suite) {
    for (size_t i = 0; i < suite->source_count; i++)
        if (!is_current(call, suite->sources[i]))
            return false;
    return true;
}
