#include "cli/import/custom.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/import/listing.h"
#include "process/spawn.h"
#include "scenario/text/limits.h"

#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *const variables[] = {
    [CUSTOM_PRE_TEST] = "CTEST_CUSTOM_PRE_TEST", [CUSTOM_POST_TEST] = "CTEST_CUSTOM_POST_TEST"};

/* Runs in the build folder, and fills the folder that holds it. Commands are one to a line. */
static const char script[] =
    "set(insdog_build \"${CMAKE_CURRENT_BINARY_DIR}\")\n"
    "if(EXISTS \"${insdog_build}/CTestCustom.cmake\")\n"
    "  include(\"${insdog_build}/CTestCustom.cmake\")\n"
    "else()\n"
    "  file(GLOB_RECURSE insdog_files CTestCustom.ctest)\n"
    "  foreach(insdog_file IN LISTS insdog_files)\n"
    "    include(\"${insdog_file}\")\n"
    "  endforeach()\n"
    "endif()\n"
    "foreach(name CTEST_CUSTOM_PRE_TEST CTEST_CUSTOM_POST_TEST)\n"
    "  file(WRITE \"${CMAKE_CURRENT_LIST_DIR}/${name}\" \"\")\n"
    "  foreach(command ${${name}})\n"
    "    string(FIND \"${command}\" \"\\n\" line_break)\n"
    "    if(line_break GREATER -1)\n"
    "      message(FATAL_ERROR \"a line break in ${name} is not supported\")\n"
    "    endif()\n"
    "    file(APPEND \"${CMAKE_CURRENT_LIST_DIR}/${name}\" \"${command}\\n\")\n"
    "  endforeach()\n"
    "endforeach()\n"
    "file(WRITE \"${CMAKE_CURRENT_LIST_DIR}/CTestCustom.cmake\"\n"
    "  \"set(CTEST_CUSTOM_TESTS_IGNORE [=====[${CTEST_CUSTOM_TESTS_IGNORE}]=====])\")\n"
    "file(WRITE \"${CMAKE_CURRENT_LIST_DIR}/CTestTestfile.cmake\"\n"
    "  \"subdirs([=====[${insdog_build}]=====])\")\n";

/* `what` names the program in the error. */
static bool run_program(const Import *import, const char *const *words, int output,
                        const char *what) {
    Invocation *invocation = import->invocation;
    Spawn spawn = {.arguments = words,
                   .environment = (const char *const *)environ,
                   .folder = import->build,
                   .input = NO_DESCRIPTOR,
                   .output = output,
                   .errors = STDERR_FILENO,
                   .extra = NO_DESCRIPTOR,
                   .is_interactive = true};
    int status = 0;
    terminal_flush(&invocation->out);
    int problem = process_spawn_and_wait(&spawn, &status);
    if (problem)
        return command_fail(invocation, "cannot start %s: %s", what, strerror(problem));
    Buffer end = {0};
    process_describe_end(&end, status);
    const char *ending = buffer_finish(&end, &invocation->arena);
    return !status || command_fail(invocation, "%s %s", what, ending);
}

bool ctest_custom_open(Import *import) {
    Arena *arena = &import->invocation->arena;
    if (access(path_join(arena, import->build, "CTestCustom.cmake"), F_OK) != 0 &&
        access(path_join(arena, import->build, "CTestCustom.ctest"), F_OK) != 0)
        return true;
    const char *parent = path_join(arena, import->build, "Testing/Temporary");
    if (folder_make(parent, 0777))
        import->listing_folder = mkdtemp(path_join(arena, parent, "insdog-XXXXXX"));
    const char *path =
        import->listing_folder ? path_join(arena, import->listing_folder, "read.cmake") : NULL;
    if (!path || !file_replace(path, script, strlen(script)))
        return command_fail(import->invocation, "cannot write in '%s': %s", parent,
                            strerror(errno));
    return run_program(import, (const char *const[]){"cmake", "-P", path, NULL}, STDERR_FILENO,
                       "cmake, to read CTestCustom,");
}

/* As in CTest, there is no shell: a word is quoted whole, or has `\` before a literal character. */
static const char *read_word(Arena *arena, const char **at) {
    Buffer word = {0};
    const char *next = *at;
    int quote = *next == '"' || *next == '\'' ? *next++ : '\0';
    for (; *next && (quote ? *next != quote : !isspace((unsigned char)*next)); next++) {
        next += !quote && *next == '\\' && next[1];
        buffer_add_char(&word, *next);
    }
    *at = next + (*next != '\0');
    return buffer_finish(&word, arena);
}

/* A list of the line's words. */
static const Value *read_command(Arena *arena, const char *line) {
    ValueVec words = {0};
    for (const char *at = line; *(at += strspn(at, " \t"));)
        VEC_PUSH(words, value_text(arena, read_word(arena, &at)));
    return value_finish(arena, VALUE_LIST, &words);
}

/* The commands, each a list of words. NULL after reporting an error. */
static const Value *ctest_custom_commands(const Import *import, CustomCommands which) {
    Arena *arena = &import->invocation->arena;
    Buffer lines = {0};
    ValueVec commands = {0};
    const char *path =
        import->listing_folder ? path_join(arena, import->listing_folder, variables[which]) : NULL;
    bool is_read = !path || file_read(path, LIMIT_FILE_BYTES, &lines) ||
                   command_fail(import->invocation, "cannot read '%s': %s", path, strerror(errno));
    for (const char *at = buffer_text(&lines); *at;) {
        size_t length = strcspn(at, "\n");
        const Value *command = read_command(arena, arena_text(arena, at, length));
        if (command->length)
            VEC_PUSH(commands, command);
        at += length + (at[length] != '\0');
    }
    buffer_free(&lines);
    const Value *list = value_finish(arena, VALUE_LIST, &commands);
    return is_read ? list : NULL;
}

bool ctest_custom_run(const Import *import, CustomCommands which) {
    Arena *arena = &import->invocation->arena;
    const Value *commands = ctest_custom_commands(import, which);
    bool passed = commands != NULL;
    for (size_t i = 0; passed && i < commands->length; i++) {
        const Value *command = commands->items[i];
        const char **words = ARENA_ARRAY(arena, const char *, command->length + 1);
        Buffer line = {0};
        for (size_t at = 0; at < command->length; at++) {
            words[at] = command->items[at]->text;
            buffer_add_text(&line, at ? " " : "");
            text_write_shell_word(&line, words[at]);
        }
        passed = run_program(
            import, words, STDOUT_FILENO,
            arena_format(arena, "'%s' of %s", buffer_finish(&line, arena), variables[which]));
    }
    return passed;
}

void ctest_custom_close(Import *import) {
    if (import->listing_folder)
        folder_remove(import->listing_folder);
    import->listing_folder = NULL;
}

bool ctest_custom_list_tests(Import *import) {
    bool is_listed = ctest_custom_open(import) && import_list_tests(import) &&
                     (import->pre_test = ctest_custom_commands(import, CUSTOM_PRE_TEST)) &&
                     (import->post_test = ctest_custom_commands(import, CUSTOM_POST_TEST));
    ctest_custom_close(import);
    return is_listed;
}
