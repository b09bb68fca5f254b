#include "plan/patterns.h"

#include <string.h>

Patterns patterns_compile(TextList texts, const char *option, Diagnostics *diagnostics) {
    Patterns patterns = {.texts = texts, .option = option, .diagnostics = diagnostics};
    for (size_t i = 0; i < texts.count; i++) {
        Buffer error = {0};
        VEC_PUSH(patterns.compiled, regex_compile(texts.items[i], false, &error));
        if (!VEC_LAST(patterns.compiled))
            diagnose(diagnostics, SEVERITY_ERROR, (Place){0},
                     "%s: '%s' is not a regular expression: %s", option, texts.items[i],
                     buffer_text(&error));
        buffer_free(&error);
    }
    return patterns;
}

void patterns_free(Patterns *patterns) {
    for (size_t i = 0; i < patterns->compiled.count; i++)
        regex_free(patterns->compiled.items[i]);
    VEC_FREE(patterns->compiled);
}

/* A pattern that runs away is an error, and is not tried again. */
static bool matches(const Patterns *patterns, size_t index, const char *name) {
    Regex **regex = &patterns->compiled.items[index];
    RegexOutcome outcome = *regex ? regex_find(*regex, name, strlen(name), NULL) : REGEX_NO_MATCH;
    if (outcome == REGEX_TOO_COSTLY) {
        diagnose(patterns->diagnostics, SEVERITY_ERROR, (Place){0},
                 "%s: '%s' is over the limit of regex work on '%s'", patterns->option,
                 patterns->texts.items[index], name);
        regex_free(*regex);
        *regex = NULL;
    }
    return outcome == REGEX_MATCH;
}

bool patterns_match(const Patterns *patterns, const Scenario *scenario, const char *name) {
    Buffer qualified = {0};
    bool is_found = false;
    for (size_t i = 0; i < patterns->compiled.count && !is_found; i++) {
        bool has_slash = strchr(patterns->texts.items[i], '/') != NULL;
        if (has_slash && !qualified.length)
            buffer_format(&qualified, "%s/%s", scenario->name, name);
        is_found =
            matches(patterns, i, name) || (has_slash && matches(patterns, i, qualified.data));
    }
    buffer_free(&qualified);
    return is_found;
}
