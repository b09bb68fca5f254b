#include "cli/import/unbuilt.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/import/listing.h"
#include "cli/import/step.h"

#include <string.h>

/* CTest reads the build's test files once more through this script, which gives every test a
 * program that exists. The real words follow as its arguments, in hexadecimal so that CMake keeps
 * them whole. string(HEX) needs CMake 3.18; an older CTest lists nothing. */
static const char wrapper[] = "function(add_test)\n"
                              "  set(words)\n"
                              "  math(EXPR last \"${ARGC} - 1\")\n"
                              "  foreach(at RANGE 1 ${last})\n"
                              "    string(HEX \"${ARGV${at}}\" word)\n"
                              "    list(APPEND words \"x${word}\")\n"
                              "  endforeach()\n"
                              "  _add_test(\"${ARGV0}\" /bin/sh ${words})\n"
                              "endfunction()\n";

static const Value *list_wrapped(const Import *import) {
    Arena *arena = &import->call->arena;
    const char *parent = getenv("TMPDIR");
    char *folder = path_join(arena, parent && *parent ? parent : "/tmp", "insdog-ctest-XXXXXX");
    if (!mkdtemp(folder))
        return NULL;
    Buffer script = {0};
    buffer_format(&script, "%ssubdirs(\"", wrapper);
    for (const char *at = import->build; *at; at++)
        buffer_format(&script, "%s%c", strchr("\\\"$", *at) ? "\\" : "", *at);
    buffer_add_text(&script, "\")\n");
    bool is_written =
        file_replace(path_join(arena, folder, "CTestTestfile.cmake"), script.data, script.length);
    const Value *tests = is_written ? ctest_list_quietly(import, folder) : NULL;
    buffer_free(&script);
    folder_remove(folder);
    return tests;
}

static const char *decode_word(Arena *arena, const Value *word) {
    Buffer text = {0};
    for (size_t at = 1; at + 1 < word->length; at += 2)
        buffer_add_char(&text,
                        (char)strtol((char[]){word->text[at], word->text[at + 1], 0}, NULL, 16));
    return buffer_finish(&text, arena);
}

/* The absolute path without `.` and `..`, which is how CTest lists the program once it exists. */
static const char *collapse(Arena *arena, const char *path) {
    Buffer plain = {0};
    for (size_t size = 0; *(path += strspn(path, "/")); path += size) {
        size = strcspn(path, "/");
        if (size == 2 && text_starts_with(path, "..")) {
            while (plain.length && plain.data[--plain.length] != '/')
                continue;
        } else if (size != 1 || *path != '.') {
            buffer_format(&plain, "/%.*s", (int)size, path);
        }
    }
    const char *collapsed = arena_text(arena, buffer_text(&plain), plain.length);
    buffer_free(&plain);
    return collapsed;
}

static const Value *decode_command(const Import *import, const Value *wrapped) {
    Arena *arena = &import->call->arena;
    const Value *command = value_get(wrapped, "command");
    const char *program =
        command && command->length > 1 ? decode_word(arena, command->items[1]) : "";
    if (!*program || text_equal(program, "NOT_AVAILABLE"))
        return NULL;
    const char *folder = ctest_property_text(wrapped, "WORKING_DIRECTORY");
    folder = folder ? path_join(arena, import->build, folder) : import->build;
    ValueVec words = {0};
    VEC_PUSH(words, value_text(arena, collapse(arena, path_join(arena, folder, program))));
    for (size_t i = 2; i < command->length; i++)
        VEC_PUSH(words, value_text(arena, decode_word(arena, command->items[i])));
    return value_finish(arena, VALUE_LIST, &words);
}

/* CTest also tries the configuration's subfolder, and an absolute path as if it were relative. */
const Value *unbuilt_fallbacks(const Import *import, const Value *test) {
    Arena *arena = &import->call->arena;
    const Value *command = value_get(test, "unbuilt_command");
    const char *program = command ? command->items[0]->text : "";
    if (!*program)
        return NULL;
    ValueVec paths = {0};
    if (import->config)
        VEC_PUSH(paths,
                 import_literal(arena, arena_format(arena, "%s/%s/%s", path_folder(arena, program),
                                                    import->config, path_name(program))));
    VEC_PUSH(paths, import_literal(arena, program + 1));
    return value_finish(arena, VALUE_LIST, &paths);
}

static bool may_be_built_later(const Import *import, const Value *test) {
    return !value_get(test, "command") && !ctest_property_is_on(test, "DISABLED") &&
           (import->refuses_unsupported || ctest_property(test, "DEPENDS") ||
            ctest_property(test, "FIXTURES_REQUIRED"));
}

static const char *identity(Arena *arena, const Value *test) {
    const char *folder = ctest_property_text(test, "WORKING_DIRECTORY");
    return arena_format(arena, "%s\n%s", value_get_text(test, "name"), folder ? folder : "");
}

const Value *with_unbuilt_commands(const Import *import) {
    Arena *arena = &import->call->arena;
    const Value *tests = import->tests;
    bool is_needed = false;
    for (size_t i = 0; i < tests->length; i++)
        is_needed |= may_be_built_later(import, tests->items[i]);
    const Value *wrapped = is_needed ? list_wrapped(import) : NULL;
    if (!wrapped)
        return tests;
    /* Tests that cannot be told apart get no command, since the wrong one could pass. */
    Map commands = {0};
    for (size_t i = 0; i < wrapped->length; i++) {
        void **slot = map_slot(&commands, identity(arena, wrapped->items[i]));
        *slot = (void *)(*slot ? value_null() : wrapped->items[i]);
    }
    ValueVec completed = {0};
    for (size_t i = 0; i < tests->length; i++) {
        const Value *test = tests->items[i];
        if (may_be_built_later(import, test))
            test =
                ctest_test_with(arena, test, "unbuilt_command",
                                decode_command(import, map_get(&commands, identity(arena, test))));
        VEC_PUSH(completed, test);
    }
    map_free(&commands);
    return value_finish(arena, VALUE_LIST, &completed);
}
