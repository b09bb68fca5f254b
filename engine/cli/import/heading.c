#include "cli/import/heading.h"

#include "base/files.h"
#include "base/json.h"
#include "base/sha256.h"
#include "base/text.h"
#include "cli/import/custom.h"
#include "cli/import/listing.h"

#include <errno.h>
#include <string.h>

enum { READ_LIMIT = 1 << 30, DEEPEST = 64 };

/* Each function here that returns a bool returns false for what it cannot follow. */
typedef struct Walk {
    Arena arena;
    Sha256 hash;
    int depth;
} Walk;

static bool add_script(Walk *walk, const char *folder, const char *name);

static bool add_file(Walk *walk, const char *path, Buffer *text) {
    bool exists = file_read(path, READ_LIMIT, text);
    if (!exists && errno != ENOENT)
        return false;
    const char *heading = arena_format(&walk->arena, "%s %d %zu", path, exists, text->length);
    sha256_add(&walk->hash, heading, strlen(heading) + 1);
    sha256_add(&walk->hash, buffer_text(text), text->length);
    return true;
}

/* The path in a line of the form `START"PATH")`, if CMake takes it as written; else NULL. */
static const char *literal_path(Walk *walk, const char *line, const char *start) {
    if (!text_starts_with(line, start) || line[strlen(start)] != '"')
        return NULL;
    const char *path = line + strlen(start) + 1;
    size_t length = strcspn(path, "\"$\\");
    return text_equal(path + length, "\")") ? arena_text(&walk->arena, path, length) : NULL;
}

static bool add_folder(Walk *walk, const char *folder) {
    return add_script(walk, folder, "CTestTestfile.cmake") &&
           add_script(walk, folder, "DartTestfile.txt");
}

static bool add_line(Walk *walk, const char *folder, const char *line) {
    static const char *const self_contained[] = {"#",
                                                 "add_test(",
                                                 "set_tests_properties(",
                                                 "set_directory_properties(",
                                                 "set(",
                                                 "else()",
                                                 "endif()",
                                                 "if(CTEST_CONFIGURATION_TYPE MATCHES \"^(",
                                                 "elseif(CTEST_CONFIGURATION_TYPE MATCHES \"^("};
    const char *path = literal_path(walk, line, "subdirs(");
    if (path)
        return add_folder(walk, path_join(&walk->arena, folder, path));
    if ((path = literal_path(walk, line, "include(")) ||
        (path = literal_path(walk, line, "if(EXISTS ")))
        return *path == '/' && add_script(walk, folder, path);
    for (size_t i = 0; i < COUNT_OF(self_contained); i++)
        if (text_starts_with(line, self_contained[i]))
            return !strstr(line, "$ENV{");
    return !*line;
}

static bool add_script(Walk *walk, const char *folder, const char *name) {
    Buffer text = {0};
    bool is_followed =
        ++walk->depth <= DEEPEST && add_file(walk, path_join(&walk->arena, folder, name), &text);
    char *rest = text.length ? arena_text(&walk->arena, text.data, text.length) : NULL;
    buffer_free(&text);
    while (is_followed && rest) {
        const char *line = strsep(&rest, "\n");
        is_followed = add_line(walk, folder, line + strspn(line, " \t"));
    }
    walk->depth--;
    return is_followed;
}

const char *test_files_digest(const Import *import) {
    static const char *const settings[] = {"CTestCustom.cmake", "CTestCustom.ctest",
                                           "DartConfiguration.tcl"};
    Walk walk = {0};
    sha256_begin(&walk.hash);
    bool is_followed = add_folder(&walk, import->build);
    for (size_t i = 0; is_followed && i < COUNT_OF(settings); i++) {
        Buffer text = {0};
        is_followed = add_file(&walk, path_join(&walk.arena, import->build, settings[i]), &text);
        buffer_free(&text);
    }
    arena_free(&walk.arena);
    Digest digest = sha256_end(&walk.hash);
    return is_followed ? arena_strdup(&import->invocation->arena, digest.hex) : NULL;
}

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
    return arena_strdup(&import->invocation->arena, digest.hex);
}

void heading_write(Buffer *out, const Import *import, const char *files) {
    Arena *arena = &import->invocation->arena;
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
static bool is_current(Invocation *invocation, const Source *source) {
    if (!source->text || !heading_marks(source->text) ||
        !text_starts_with(source->text + strlen(mark), origin_start))
        return true;
    const char *json = source->text + strlen(mark) + strlen(origin_start);
    Buffer error = {0};
    const Value *origin = json_parse(&invocation->arena, json, strcspn(json, "\n"), &error);
    buffer_free(&error);
    Import import = {.invocation = invocation,
                     .build = value_get_text(origin, "build"),
                     .config = value_get_text(origin, "config")};
    const char *files = import.build ? test_files_digest(&import) : NULL;
    if (files && text_equal(files, value_get_text(origin, "files")))
        return true;
    if (!import.build || !ctest_custom_list_tests(&import))
        return command_fail(invocation,
                            "%s:2: cannot compare this import with its build; import again, or "
                            "delete the file's first line to keep it as it is",
                            source->path);
    return text_equal(tests_digest(&import), value_get_text(origin, "tests")) ||
           command_fail(invocation,
                        "%s:2: the tests of '%s' have changed since this import; import again, or "
                        "delete the file's first line to keep it as it is",
                        source->path, import.build);
}

bool imports_are_current(Invocation *invocation, const Suite *suite) {
    for (size_t i = 0; i < suite->source_count; i++)
        if (!is_current(invocation, suite->sources[i]))
            return false;
    return true;
}
