#include "cli/import/listing.h"

#include "base/files.h"
#include "base/json.h"
#include "base/text.h"
#include "cli/import/real_ctest.h"
#include "process/spawn.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { READ_LIMIT = 1 << 30 };

/* The first line that starts so, or NULL. */
static const char *find_line(const char *text, const char *start) {
    while (text && !text_starts_with(text, start))
        text = (text = strchr(text, '\n')) ? text + 1 : NULL;
    return text;
}

/* The rest of the line that starts so, in a file of the build folder; "" if there is none. */
static const char *read_setting(const Import *import, const char *file, const char *start) {
    Arena *arena = &import->invocation->arena;
    Buffer text = {0};
    const char *setting = "";
    if (file_read(path_join(arena, import->build, file), READ_LIMIT, &text) &&
        (setting = find_line(buffer_text(&text), start))) {
        setting += strlen(start);
        setting = arena_text(arena, setting, strcspn(setting, "\r\n"));
    }
    buffer_free(&text);
    return setting ? setting : "";
}

bool ctest_lacks_config(const Import *import) {
    return !import->config &&
           strstr(read_setting(import, "CMakeCache.txt", "CMAKE_GENERATOR:INTERNAL="),
                  "Multi-Config");
}

static bool check_build_folder(const Import *import) {
    Invocation *invocation = import->invocation;
    if (access(path_join(&invocation->arena, import->build, "CTestTestfile.cmake"), F_OK) != 0)
        return command_fail(invocation,
                            "'%s' has no CTestTestfile.cmake: name the build folder of a project "
                            "that calls enable_testing()",
                            import->build);
    /* Without a configuration, CTest leaves such a build's tests out and says nothing. */
    return !ctest_lacks_config(import) ||
           command_fail(invocation, "'%s' has several configurations: choose one, such as -C Debug",
                        import->build);
}

/* Closes the descriptor, and returns all that was written to it. */
static const char *take_text(Arena *arena, int *descriptor) {
    Buffer text = {0};
    file_read(arena_format(arena, "/proc/self/fd/%d", *descriptor), READ_LIMIT, &text);
    descriptor_close(descriptor);
    return buffer_finish(&text, arena);
}

static void relay(const Import *import, const char *text, const char *end) {
    while (text < end) {
        size_t length = strcspn(text, "\n");
        if (length)
            command_warn(import->invocation, "ctest: %.*s", (int)length, text);
        text += length + 1;
    }
}

static const char *const *command_line(const Import *import, const char *action) {
    const char **words =
        ARENA_ARRAY(&import->invocation->arena, const char *, import->choosing.count + 5);
    size_t count = 0;
    words[count++] = ctest_find_real(&import->invocation->arena);
    words[count++] = action;
    for (size_t i = 0; i < import->choosing.count; i++)
        words[count++] = import->choosing.items[i];
    words[count++] = import->config ? "-C" : NULL;
    words[count++] = import->config;
    words[count] = NULL;
    return words;
}

typedef struct Answer {
    const char *output, *errors;
    int problem; /* an errno, if ctest could not be run */
    int status;
} Answer;

/* CTest empties its log even when it only lists, so the log is put back afterwards. */
static Answer ask_ctest(const Import *import, const char *folder, const char *action) {
    Invocation *invocation = import->invocation;
    const char *const *arguments = command_line(import, action);
    if (!arguments[0])
        return (Answer){"", "", ENOENT, 0};
    const char *log_path = path_join(&invocation->arena, folder, TEST_LOG_PATH);
    Buffer log = {0};
    bool has_log = file_read(log_path, READ_LIMIT, &log);
    Spawn spawn = {.arguments = arguments,
                   .environment = (const char *const *)environ,
                   .folder = folder,
                   .input = NO_DESCRIPTOR,
                   .output = descriptor_of_bytes("", 0),
                   .errors = descriptor_of_bytes("", 0),
                   .extra = NO_DESCRIPTOR};
    int status = 0;
    int problem = spawn.errors == NO_DESCRIPTOR ? errno : process_spawn_and_wait(&spawn, &status);
    if (has_log)
        file_replace(log_path, buffer_text(&log), log.length);
    buffer_free(&log);
    const char *output = take_text(&invocation->arena, &spawn.output);
    const char *errors = take_text(&invocation->arena, &spawn.errors);
    return (Answer){output, errors, problem, status};
}

static Answer ask_for_json(const Import *import) {
    return ask_ctest(import, import->listing_folder ? import->listing_folder : import->build,
                     "--show-only=json-v1");
}

int ctest_show(const Import *import, const char *action) {
    Answer answer = ask_ctest(import, import->build, action);
    buffer_add_text(&import->invocation->out.pending, answer.output);
    buffer_add_text(&import->invocation->err.pending, answer.errors);
    if (!answer.problem)
        return WIFEXITED(answer.status) ? WEXITSTATUS(answer.status)
                                        : EXIT_SIGNAL_BASE + WTERMSIG(answer.status);
    command_fail(import->invocation, "cannot start 'ctest' in '%s': %s", import->build,
                 strerror(answer.problem));
    return EXIT_USAGE;
}

/* Returns its stdout, or NULL after reporting an error. */
static const char *run_ctest(const Import *import) {
    Invocation *invocation = import->invocation;
    Answer answer = ask_for_json(import);
    relay(import, answer.errors, strchr(answer.errors, '\0'));
    if (answer.problem) {
        command_fail(invocation, "cannot start 'ctest': %s",
                     answer.problem == ENOENT ? "not found in PATH" : strerror(answer.problem));
    } else if (answer.status) {
        Buffer end = {0};
        process_describe_end(&end, answer.status);
        command_fail(invocation, "ctest %s in '%s'", buffer_finish(&end, &invocation->arena),
                     import->build);
    }
    return answer.problem || answer.status ? NULL : answer.output;
}

static bool is_list(const Value *value) {
    return value && value->kind == VALUE_LIST;
}

static bool is_list_of_texts(const Value *list) {
    for (size_t i = 0; is_list(list) && i < list->length; i++)
        if (list->items[i]->kind != VALUE_TEXT)
            return false;
    return is_list(list);
}

static bool is_list_of_named(const Value *list) {
    for (size_t i = 0; is_list(list) && i < list->length; i++)
        if (!value_get_text(list->items[i], "name"))
            return false;
    return is_list(list);
}

static bool is_test_list(const Value *tests) {
    for (size_t i = 0; is_list(tests) && i < tests->length; i++) {
        const Value *command = value_get(tests->items[i], "command");
        const Value *properties = value_get(tests->items[i], "properties");
        if ((command && !is_list_of_texts(command)) ||
            (properties && !is_list_of_named(properties)))
            return false;
    }
    return is_list_of_named(tests);
}

const Value *ctest_list_quietly(const Import *import) {
    const char *json = find_line(ask_for_json(import).output, "{\n");
    Buffer error = {0};
    const Value *tests =
        json
            ? value_get(json_parse(&import->invocation->arena, json, strlen(json), &error), "tests")
            : NULL;
    buffer_free(&error);
    return is_test_list(tests) ? tests : NULL;
}

/* A copy of the test with one more entry; the test itself if `value` is NULL. */
static const Value *ctest_test_with(Arena *arena, const Value *test, const char *key,
                                    const Value *value) {
    if (!value)
        return test;
    ValueVec entries = {0};
    for (size_t i = 0; i < 2 * (size_t)test->length; i++)
        VEC_PUSH(entries, test->items[i]);
    value_put(arena, &entries, key, value);
    return value_finish(arena, VALUE_MAP, &entries);
}

static const Value *item_at(const Value *list, const Value *index) {
    int64_t at = -1;
    return is_list(list) && index && value_to_integer(index, &at) && at >= 0 && at < list->length
               ? list->items[at]
               : NULL;
}

static const Value *with_places(Arena *arena, const Value *tests, const Value *graph) {
    ValueVec placed = {0};
    for (size_t i = 0; i < tests->length; i++) {
        const Value *node =
            item_at(value_get(graph, "nodes"), value_get(tests->items[i], "backtrace"));
        const Value *file = item_at(value_get(graph, "files"), value_get(node, "file"));
        int line = (int)value_get_integer(node, "line");
        const Value *place = file && file->kind == VALUE_TEXT && file->length && line > 0
                                 ? value_text(arena, arena_format(arena, "%s:%d", file->text, line))
                                 : NULL;
        VEC_PUSH(placed, ctest_test_with(arena, tests->items[i], "defined_at", place));
    }
    return value_finish(arena, VALUE_LIST, &placed);
}

/* CTest does not list the command of a program that does not exist yet. So it reads the build's
 * test files once more through this script, which gives every test a program that exists. The real
 * words follow as its arguments, in hexadecimal so that CMake keeps them whole. string(HEX) needs
 * CMake 3.18; an older CTest lists nothing. */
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
    Arena *arena = &import->invocation->arena;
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
    Import all = {
        .invocation = import->invocation, .listing_folder = folder, .config = import->config};
    const Value *tests = is_written ? ctest_list_quietly(&all) : NULL;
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
    Arena *arena = &import->invocation->arena;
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

static bool may_be_built_later(const Import *import, const Value *test) {
    return !value_get(test, "command") && !ctest_property_is_on(test, "DISABLED") &&
           (import->runs_at_once || ctest_property(test, "DEPENDS") ||
            ctest_property(test, "FIXTURES_REQUIRED"));
}

static const char *identity(Arena *arena, const Value *test) {
    const char *folder = ctest_property_text(test, "WORKING_DIRECTORY");
    return arena_format(arena, "%s\n%s", value_get_text(test, "name"), folder ? folder : "");
}

/* The import's tests, with `unbuilt_command` added to each that has no command and whose program
 * could be built in time. In a file that is run later, that takes a test which waits for another.
 */
static const Value *with_unbuilt_commands(const Import *import) {
    Arena *arena = &import->invocation->arena;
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

bool import_list_tests(Import *import) {
    Invocation *invocation = import->invocation;
    const char *output = check_build_folder(import) ? run_ctest(import) : NULL;
    if (!output)
        return false;
    /* Complaints about regular expressions, and what the project's scripts print, come first. */
    const char *json = find_line(output, "{\n");
    json = json ? json : output;
    relay(import, output, json);
    Buffer error = {0};
    const Value *listing = json_parse(&invocation->arena, json, strlen(json), &error);
    import->tests = value_get(listing, "tests");
    const char *problem = buffer_finish(&error, &invocation->arena);
    if (!is_test_list(import->tests))
        return command_fail(invocation, "ctest gave no list of tests (3.14 or later is needed)%s%s",
                            *problem ? ": " : "", problem);
    import->tests =
        with_places(&invocation->arena, import->tests, value_get(listing, "backtraceGraph"));
    import->tests = with_unbuilt_commands(import);
    /* 1500 is what include(CTest) writes where the project has not chosen. */
    const char *timeout = read_setting(import, "DartConfiguration.tcl", "TimeOut: ");
    import->default_timeout = *timeout && !text_equal(timeout, "1500") ? timeout : NULL;
    return true;
}

const Value *ctest_test_command(const Value *test) {
    const Value *command = value_get(test, "command");
    return command ? command : value_get(test, "unbuilt_command");
}

const Value *ctest_property(const Value *test, const char *name) {
    const Value *properties = value_get(test, "properties");
    for (size_t i = 0; properties && i < properties->length; i++)
        if (text_equal(value_get_text(properties->items[i], "name"), name))
            return value_get(properties->items[i], "value");
    return NULL;
}

NameList ctest_property_list(const Value *test, const char *name) {
    const Value *list = ctest_property(test, name);
    return is_list_of_texts(list) ? (NameList){list->items, list->length} : (NameList){0};
}

const char *ctest_property_text(const Value *test, const char *name) {
    const Value *value = ctest_property(test, name);
    return value && value_is_scalar(value) ? value->text : NULL;
}

bool ctest_property_is_on(const Value *test, const char *name) {
    return text_equal(ctest_property_text(test, name), "true");
}
