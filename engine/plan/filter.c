#include "plan/filter.h"

#include <string.h>

Patterns patterns_compile(TextList texts, const char *option, Diagnostics *diagnostics) {
    Patterns patterns = {.texts = texts};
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

static bool matches_qualified(Regex *regex, const Scenario *scenario, const char *name) {
    Buffer qualified = {0};
    buffer_format(&qualified, "%s/%s", scenario->name, name);
    bool matches = regex_matches(regex, qualified.data);
    buffer_free(&qualified);
    return matches;
}

bool patterns_match(const Patterns *patterns, const Scenario *scenario, const char *name) {
    for (size_t i = 0; i < patterns->compiled.count; i++) {
        Regex *regex = patterns->compiled.items[i];
        if (regex && (regex_matches(regex, name) || (strchr(patterns->texts.items[i], '/') &&
                                                     matches_qualified(regex, scenario, name))))
            return true;
    }
    return false;
}

Filter filter_make(const Selection *selection, Diagnostics *diagnostics) {
    Filter filter = {.selection = selection};
    filter.included = patterns_compile(selection->include_patterns, "-R", diagnostics);
    filter.excluded = patterns_compile(selection->exclude_patterns, "-E", diagnostics);
    return filter;
}

void filter_free(Filter *filter) {
    patterns_free(&filter->included);
    patterns_free(&filter->excluded);
}

bool names_next(const char **list, Buffer *name) {
    const char *start = *list + strspn(*list, ", ");
    size_t length = strcspn(start, ",");
    *list = start + length;
    while (length && start[length - 1] == ' ')
        length--;
    buffer_set_length(name, 0);
    buffer_add(name, start, length);
    return length > 0;
}

static bool is_tagged(const Scenario *scenario, const Scene *scene, const char *tag) {
    const NameList *lists[] = {&scene->extras->tags, &scenario->tags};
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; i < lists[list]->count; i++)
            if (strcmp(lists[list]->items[i]->text, tag) == 0)
                return true;
    return false;
}

static bool has_any_tag(const Scenario *scenario, const Scene *scene, TextList tags) {
    Buffer tag = {0};
    bool found = false;
    for (size_t i = 0; i < tags.count && !found; i++) {
        found = is_tagged(scenario, scene, tags.items[i]);
        for (const char *rest = tags.items[i]; !found && names_next(&rest, &tag);)
            found = is_tagged(scenario, scene, tag.data);
    }
    buffer_free(&tag);
    return found;
}

bool filter_keeps(const Filter *filter, const Scenario *scenario, const Scene *scene) {
    const Selection *selection = filter->selection;
    return (!selection->keeps_test ||
            selection->keeps_test(selection->keeps_context, scenario, scene)) &&
           (!filter->included.texts.count ||
            patterns_match(&filter->included, scenario, scene->name)) &&
           !patterns_match(&filter->excluded, scenario, scene->name) &&
           (!selection->tags.count || has_any_tag(scenario, scene, selection->tags)) &&
           !has_any_tag(scenario, scene, selection->excluded_tags);
}
