/* insdog import */
#include "cli/import/import.h"
#include "base/files.h"
#include "base/text.h"
#include "cli/import/custom.h"
#include "cli/import/heading.h"
#include "cli/import/scenario.h"
#include "scenario/text/reader.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

static const OptionGroup import_options = {
    "Import",
    (const Option[]){
        {"--output", "-o", .value = "FILE", .help = "write the scenario here (default: stdout)"},
        {"--build-config", "-C", .value = "CONFIG",
         .help = "the configuration to import, as for ctest -C"},
        {"--force", .help = "replace FILE even if an import did not write it"},
        {0},
    },
};

static bool read_operands(Import *import) {
    Invocation *invocation = import->invocation;
    const char *const *operands = invocation->arguments.paths.items;
    size_t count = invocation->arguments.paths.count;
    char build[PATH_MAX];
    if (count && !text_equal(operands[0], "ctest"))
        return command_fail(invocation,
                            "cannot import from '%s': use 'insdog import ctest BUILD_DIR'",
                            operands[0]);
    if (count != 2)
        return command_fail(invocation, "name one build folder: 'insdog import ctest BUILD_DIR'");
    if (!realpath(operands[1], build))
        return command_fail(invocation, "cannot open '%s': %s", operands[1], strerror(errno));
    import->build = arena_strdup(&invocation->arena, build);
    import->config = command_value(invocation, "--build-config");
    return true;
}

static bool may_replace(Invocation *invocation, const char *path) {
    struct stat status;
    if (command_has(invocation, "--force") || stat(path, &status) != 0 ||
        !S_ISREG(status.st_mode) || status.st_size == 0)
        return true;
    Buffer old = {0};
    bool was_imported = file_read(path, LIMIT_FILE_BYTES, &old) && heading_marks(buffer_text(&old));
    buffer_free(&old);
    return was_imported ||
           command_fail(invocation,
                        "'%s' exists, and is not marked as imported; --force replaces it", path);
}

static bool deliver(const Import *import, const char *path, const Buffer *text) {
    Invocation *invocation = import->invocation;
    if (!path) {
        buffer_add(&invocation->out.pending, text->data, text->length);
        return true;
    }
    if (!folder_make(path_folder(&invocation->arena, path), 0777) ||
        !file_replace(path, text->data, text->length))
        return command_fail(invocation, "cannot write '%s': %s", path, strerror(errno));
    terminal_print(&invocation->err, STYLE_PLAIN, "imported %u test%s into %s",
                   import->tests->length, import->tests->length == 1 ? "" : "s", path);
    terminal_end_line(&invocation->err);
    return true;
}

static int import_ctest(Invocation *invocation) {
    Import import = {.invocation = invocation};
    const char *path = command_value(invocation, "--output");
    path = text_equal(path, "-") ? NULL : path;
    if (!read_operands(&import) || (path && !may_replace(invocation, path)))
        return EXIT_USAGE;
    const char *files = test_files_digest(&import);
    if (!ctest_custom_list_tests(&import))
        return EXIT_USAGE;
    if (!import.tests->length) {
        command_fail(invocation, "CTest finds no test in '%s'", import.build);
        return EXIT_EMPTY;
    }
    Buffer text = {0};
    heading_write(&text, &import, files);
    bool is_done = import_write_scenario(&text, &import) && deliver(&import, path, &text);
    buffer_free(&text);
    return is_done ? EXIT_PASSED : EXIT_FAILED;
}

const Command import_command = {
    .name = "import",
    .operands = "ctest BUILD_DIR",
    .summary = "Turn the tests of a CMake build into a scenario",
    .details = "Build the project first: CTest lists no command for a program that is missing.\n"
               "A property that the scenario cannot keep gets a warning.\n"
               "\nExit status: 0 done, 1 not written, 2 bad usage or build folder, 3 no test.\n",
    .examples = "  insdog import ctest build -o build/tests.yaml\n"
                "  insdog import ctest build -C Release > release.yaml\n",
    .groups = (const OptionGroup *const[]){&import_options, &general_options, NULL},
    .run = import_ctest,
};
