/* Works out from the tables of commands and options what the word at the cursor is. */
#include "cli/help/complete.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/workload.h"
#include "report/files/report_files.h"
#include "scenario/load/load.h"

#include <string.h>

/* The things that may complete one word. */

typedef struct Candidates {
    Arena *arena;
    const char *typed;  /* the end of the word, which a candidate must start with */
    const char *paths;  /* "files", "folders" or "none" */
    TextList scenarios; /* the paths of the files that have the names */
    Buffer lines;
    Map seen;
} Candidates;

/* Up to the first control character, which could break a line or command the terminal. */
static size_t printable_length(const char *text) {
    size_t length = 0;
    while ((unsigned char)text[length] >= ' ' && text[length] != '\x7f')
        length++;
    return length;
}

/* `description` may be NULL. */
static void candidates_add(Candidates *candidates, const char *text, const char *description) {
    if (!*text || text[printable_length(text)] || !text_starts_with(text, candidates->typed) ||
        map_get(&candidates->seen, text))
        return;
    *map_slot(&candidates->seen, arena_strdup(candidates->arena, text)) = candidates;
    buffer_add_text(&candidates->lines, text);
    if (description)
        buffer_format(&candidates->lines, "\t%.*s", (int)printable_length(description),
                      description);
    buffer_add_char(&candidates->lines, '\n');
}

static void add_names(Candidates *candidates, NameList names) {
    for (size_t i = 0; i < names.count; i++)
        candidates_add(candidates, names.items[i]->text, NULL);
}

static void add_tags(Candidates *candidates, const Scenario *scenario) {
    add_names(candidates, scenario->tags);
    for (size_t i = 0; i < scenario->scene_count; i++)
        add_names(candidates, scenario->scenes[i].extras->tags);
}

static void add_scenes(Candidates *candidates, const Scenario *scenario) {
    bool is_qualified = strchr(candidates->typed, '/') != NULL;
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        const char *description = scene->extras->description;
        if (scene->extras->matrix_name)
            candidates_add(candidates, scene->extras->matrix_name, description);
        candidates_add(candidates, scene->name, description);
        if (is_qualified)
            candidates_add(candidates,
                           arena_format(candidates->arena, "%s/%s", scenario->name, scene->name),
                           description);
    }
}

static void add_scenario(Candidates *candidates, const Scenario *scenario) {
    candidates_add(candidates, scenario->name, scenario->description);
}

/* Plugins stay off, as pressing Tab must run no code that a file names. Their absence is an error
 * like any other, and errors are ignored: the names that could be read still help. */
static void add_from_files(Candidates *candidates, void (*add)(Candidates *, const Scenario *)) {
    Suite suite;
    Diagnostics unheard = {0};
    LoadOptions options = {.std_folder = path_beside_program(candidates->arena, STD_FOLDER)};
    suite_load(&suite, candidates->scenarios.items, candidates->scenarios.count, &options,
               &unheard);
    for (size_t i = 0; i < suite.count; i++)
        if (suite.scenarios[i].requested)
            add(candidates, &suite.scenarios[i]);
    diagnostics_free(&unheard);
    suite_free(&suite);
}

static void add_choices(Candidates *candidates, const char *choices) {
    while (*choices) {
        size_t length = strcspn(choices, "|");
        candidates_add(candidates, arena_text(candidates->arena, choices, length), NULL);
        choices += length + (choices[length] == '|');
    }
}

static void add_reports(Candidates *candidates) {
    const char *equals = strchr(candidates->typed, '=');
    if (equals) {
        candidates->typed = equals + 1;
        candidates->paths = "files";
        return;
    }
    for (size_t i = 0; report_kind_name(i); i++)
        candidates_add(candidates, arena_format(candidates->arena, "%s=", report_kind_name(i)),
                       NULL);
}

/* Adds what may stand for a placeholder of the help, such as FILE or `text|json`. This may move
 * `typed` past a part that is complete. */
static void candidates_add_values(Candidates *candidates, const char *placeholder) {
    if (strchr(placeholder, '|') || (*placeholder >= 'a' && *placeholder <= 'z')) {
        add_choices(candidates, placeholder);
    } else if (text_equal(placeholder, "MODE")) {
        candidates_add(candidates, mode_name(MODE_DEPENDENCY_BASED), NULL);
        candidates_add(candidates, mode_name(MODE_PASSTHROUGH), NULL);
    } else if (text_equal(placeholder, "KIND=FILE")) {
        add_reports(candidates);
    } else if (text_equal(placeholder, "NAME")) {
        add_from_files(candidates, add_scenes);
    } else if (text_equal(placeholder, "NAMES")) {
        const char *comma = strrchr(candidates->typed, ',');
        candidates->typed = comma ? comma + 1 : candidates->typed;
        add_from_files(candidates, add_scenes);
    } else if (text_equal(placeholder, "TAG")) {
        add_from_files(candidates, add_tags);
    } else if (text_equal(placeholder, "SCENARIO_NAME")) {
        add_from_files(candidates, add_scenario);
    } else if (text_equal(placeholder, "SCENARIO")) {
        add_from_files(candidates, add_scenario);
        candidates->paths = "files";
    } else if (text_equal(placeholder, "PLUGIN")) {
        static const char *const known[] = {"built-in", BUNDLED_PLUGINS};
        for (size_t i = 0; i < COUNT_OF(known); i++)
            candidates_add(candidates, known[i], NULL);
        candidates->paths = "files";
    } else if (text_equal(placeholder, "FOLDER") || text_ends_with(placeholder, "_DIR")) {
        candidates->paths = "folders";
    } else if (text_equal(placeholder, "PATH") || text_ends_with(placeholder, "FILE") ||
               text_equal(placeholder, "REPORT")) {
        candidates->paths = "files";
    }
}

/* What the other words say. Unlike a command line, they may be wrong or unfinished. */
typedef struct Reading {
    const Option *awaiting; /* the option whose value the word is */
    bool only_operands;     /* the word follows `--` */
    size_t operands_before;
    VEC(const char *) operands;
} Reading;

static Reading read_words(const Command *command, TextList words, size_t cursor) {
    Reading reading = {0};
    const Option *awaiting = NULL;
    bool only_operands = false;
    for (size_t at = 1; at < words.count || at <= cursor; at++) {
        const Option *owner = awaiting;
        awaiting = NULL;
        if (at == cursor) {
            reading.awaiting = owner;
            reading.only_operands = only_operands;
            reading.operands_before = reading.operands.count;
        }
        if (at == cursor || owner || !*words.items[at])
            continue;
        const char *word = words.items[at];
        size_t length = 0;
        if (only_operands || word[0] != '-') {
            VEC_PUSH(reading.operands, word);
        } else if (text_equal(word, "--")) {
            only_operands = true;
        } else {
            const Option *option = option_find(command->groups, word, &length);
            if (option && option->value && !option->implied && !word[length])
                awaiting = option;
        }
    }
    return reading;
}

static void add_options(Candidates *candidates, const Command *command) {
    const char *word = candidates->typed;
    size_t length = 0;
    const Option *spelt = option_find(command->groups, word, &length);
    if (spelt && spelt->value && word[length] == '=') {
        candidates->typed += length + 1;
        candidates_add_values(candidates, spelt->value);
        return;
    }
    for (const OptionGroup *const *group = command->groups; *group; group++) {
        for (const Option *option = (*group)->options; option->name; option++) {
            candidates_add(candidates, option->name, option->help);
            if (option->short_name && word[1])
                candidates_add(candidates, option->short_name, option->help);
        }
    }
}

/* From a usage such as "ctest BUILD_DIR" or "[PATH]...". NULL if no further operand fits. */
static const char *placeholder_of_operand(Arena *arena, const char *usage, size_t index) {
    for (; index > 0 && strchr(usage, ' '); index--)
        usage = strchr(usage, ' ') + 1;
    if (!*usage || (index > 0 && !text_ends_with(usage, "...")))
        return NULL;
    usage += *usage == '[';
    return arena_text(arena, usage, strcspn(usage, " ]."));
}

static void add_arguments(Candidates *candidates, const Command *command, TextList words,
                          size_t cursor) {
    Reading reading = read_words(command, words, cursor);
    const char *operand =
        placeholder_of_operand(candidates->arena, command->operands, reading.operands_before);
    if (text_equal(operand, "PATH"))
        candidates->scenarios = (TextList){reading.operands.items, reading.operands.count};
    if (reading.awaiting)
        candidates_add_values(candidates, reading.awaiting->value);
    else if (!reading.only_operands && candidates->typed[0] == '-')
        add_options(candidates, command);
    else if (operand)
        candidates_add_values(candidates, operand);
    VEC_FREE(reading.operands);
}

static void add_all(Candidates *candidates, const Command *const *commands, TextList words,
                    size_t cursor) {
    bool wants_command = cursor == 0 || (cursor == 1 && text_equal(words.items[0], "help"));
    for (; *commands; commands++) {
        if (wants_command)
            candidates_add(candidates, (*commands)->name, (*commands)->summary);
        else if (text_equal((*commands)->name, words.items[0]))
            add_arguments(candidates, *commands, words, cursor);
    }
    if (cursor == 0 && candidates->typed[0] == '-') {
        candidates_add(candidates, "--help", "list the commands");
        candidates_add(candidates, "--version", "show the version");
    } else if (cursor == 0) {
        candidates_add(candidates, "help", "Show the options of a command");
    }
}

int complete_main(Invocation *invocation, const Command *const *commands) {
    enum { POSITION = 2, TYPED, FIRST_WORD };
    int64_t position = 0;
    if (invocation->words.count < FIRST_WORD ||
        !value_to_integer(value_text(&invocation->arena, invocation->words.items[POSITION]),
                          &position) ||
        position < 1 || (size_t)position > invocation->words.count - FIRST_WORD + 1) {
        command_fail(invocation, COMPLETE_COMMAND " needs POSITION TYPED WORD...");
        return EXIT_USAGE;
    }
    const char *word = invocation->words.items[TYPED];
    TextList words = {invocation->words.items + FIRST_WORD, invocation->words.count - FIRST_WORD};
    Candidates candidates = {.arena = &invocation->arena, .typed = word, .paths = "none"};
    if (!strchr(word, '\n'))
        add_all(&candidates, commands, words, (size_t)position - 1);
    buffer_format(&invocation->out.pending, "%s\n%.*s\n%s", candidates.paths,
                  (int)(candidates.typed - word), word, buffer_text(&candidates.lines));
    buffer_free(&candidates.lines);
    map_free(&candidates.seen);
    return EXIT_PASSED;
}
