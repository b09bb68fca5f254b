/* Works out from the tables of commands and options what the word at the cursor is. */
#include "cli/help/complete.h"

#include "base/text.h"
#include "cli/help/candidates.h"

#include <string.h>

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

int complete_main(Invocation *call, const Command *const *commands) {
    enum { POSITION = 2, TYPED, FIRST_WORD };
    int64_t position = 0;
    if (call->words.count < FIRST_WORD ||
        !value_to_integer(value_text(&call->arena, call->words.items[POSITION]), &position) ||
        position < 1 || (size_t)position > call->words.count - FIRST_WORD + 1) {
        command_fail(call, COMPLETE_COMMAND " needs POSITION TYPED WORD...");
        return EXIT_USAGE;
    }
    const char *word = call->words.items[TYPED];
    TextList words = {call->words.items + FIRST_WORD, call->words.count - FIRST_WORD};
    Candidates candidates = {.arena = &call->arena, .typed = word, .paths = "none"};
    if (!strchr(word, '\n'))
        add_all(&candidates, commands, words, (size_t)position - 1);
    buffer_format(&call->out.pending, "%s\n%.*s\n%s", candidates.paths,
                  (int)(candidates.typed - word), word, buffer_text(&candidates.lines));
    buffer_free(&candidates.lines);
    map_free(&candidates.seen);
    return EXIT_PASSED;
}
