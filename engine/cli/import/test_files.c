#include "cli/import/test_files.h"

#include "base/files.h"
#include "base/sha256.h"
#include "base/text.h"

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
    return is_followed ? arena_strdup(&import->call->arena, digest.hex) : NULL;
}
