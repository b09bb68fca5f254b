#include "cli/options.h"

#include "base/text.h"

#include <string.h>

/* How much of `word` spells the option, or 0. A short option's value may follow at once: -j4. */
static size_t spelt_length(const Option *option, const char *word) {
    bool is_long = word[1] == '-';
    const char *name = is_long ? option->name : option->short_name;
    if (!name || !text_starts_with(word, name))
        return 0;
    size_t length = strlen(name);
    return !word[length] || word[length] == '=' || (!is_long && option->value) ? length : 0;
}

const Option *option_find(const OptionGroup *const *groups, const char *word, size_t *length) {
    const Option *found = NULL;
    for (; *groups; groups++) {
        for (const Option *option = (*groups)->options; option->name; option++) {
            size_t spelt = spelt_length(option, word);
            if (spelt > *length) {
                *length = spelt;
                found = option;
            }
        }
    }
    return found;
}

static void explain_unknown(const OptionGroup *const *groups, const char *word, Buffer *error) {
    Buffer name = {0};
    buffer_add(&name, word, strcspn(word, "="));
    Suggestion suggestion = {.wanted = name.data};
    for (; *groups; groups++)
        for (const Option *option = (*groups)->options; option->name; option++)
            suggestion_consider(&suggestion, option->name);
    buffer_format(error, "unknown option '%s'", name.data);
    if (suggestion.best)
        buffer_format(error, "; did you mean '%s'?", suggestion.best);
    buffer_free(&name);
}

static bool is_allowed(const char *choices, const char *value) {
    if (!strchr(choices, '|'))
        return true;
    while (*choices) {
        size_t length = strcspn(choices, "|");
        if (strlen(value) == length && strncmp(choices, value, length) == 0)
            return true;
        choices += length + (choices[length] == '|');
    }
    return false;
}

static bool check_value(Given given, Buffer *error) {
    const Option *option = given.option;
    if (!option->value && given.value)
        buffer_format(error, "%s takes no value", option->name);
    else if (option->value && !given.value)
        buffer_format(error, "%s needs a value: %s", option->name, option->value);
    else if (option->value && !is_allowed(option->value, given.value))
        buffer_format(error, "%s takes %s, not '%s'", option->name, option->value, given.value);
    else
        return true;
    return false;
}

/* An optional value is told from a path only if it is one of the option's choices, or the
 * number that it asks for. */
static bool takes_next_word(const Option *option, const char *word) {
    if (option->implied && text_equal(option->value, "N"))
        return *word && !word[strspn(word, "0123456789")];
    return option->value &&
           (!option->implied || (strchr(option->value, '|') && is_allowed(option->value, word)));
}

/* Reads the option at `*at`, and moves past a value that is a word of its own. */
static bool read_option(Arguments *arguments, const OptionGroup *const *groups, TextList words,
                        size_t *at, Buffer *error) {
    const char *word = words.items[*at];
    size_t length = 0;
    const Option *option = option_find(groups, word, &length);
    if (!option) {
        arguments->unknown = word;
        explain_unknown(groups, word, error);
        return false;
    }
    Given given = {option, option->implied};
    if (word[length])
        given.value = word + length + (word[length] == '=');
    else if (*at + 1 < words.count && takes_next_word(option, words.items[*at + 1]))
        given.value = words.items[++*at];
    if (!check_value(given, error))
        return false;
    VEC_PUSH(arguments->options, given);
    return true;
}

bool arguments_parse(Arguments *arguments, const OptionGroup *const *groups, TextList words,
                     Buffer *error) {
    bool only_paths = false;
    for (size_t at = 0; at < words.count; at++) {
        const char *word = words.items[at];
        arguments->after_dashes += only_paths;
        if (only_paths || word[0] != '-' || !word[1])
            VEC_PUSH(arguments->paths, word);
        else if (text_equal(word, "--"))
            only_paths = true;
        else if (!read_option(arguments, groups, words, &at, error))
            return false;
    }
    return true;
}

void arguments_free(Arguments *arguments) {
    VEC_FREE(arguments->options);
    VEC_FREE(arguments->paths);
}

const Given *arguments_find(const Arguments *arguments, const char *name) {
    for (size_t i = arguments->options.count; i > 0; i--)
        if (text_equal(arguments->options.items[i - 1].option->name, name))
            return &arguments->options.items[i - 1];
    return NULL;
}

const char *arguments_value(const Arguments *arguments, const char *name) {
    const Given *given = arguments_find(arguments, name);
    return given ? given->value : NULL;
}
