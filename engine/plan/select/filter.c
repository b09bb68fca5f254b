#include "plan/select/filter.h"

/* A matrix row goes by its own name and by its scene's. */
static bool matches_scene(const Patterns *patterns, const Scenario *scenario, const Scene *scene) {
    return patterns_match(patterns, scenario, scene->name) ||
           (scene->extras->matrix_name &&
            patterns_match(patterns, scenario, scene->extras->matrix_name));
}

Filter filter_make(const Selection *selection, const Suite *suite, Diagnostics *diagnostics) {
    Filter filter = {.selection = selection};
    filter.included = patterns_compile(selection->include_patterns, "-R", diagnostics);
    filter.excluded = patterns_compile(selection->exclude_patterns, "-E", diagnostics);
    filter.tags = tag_expression_compile(selection->tags, "--tag", suite, diagnostics);
    filter.excluded_tags =
        tag_expression_compile(selection->excluded_tags, "--exclude-tag", suite, diagnostics);
    return filter;
}

void filter_free(Filter *filter) {
    patterns_free(&filter->included);
    patterns_free(&filter->excluded);
    tag_expression_free(&filter->tags);
    tag_expression_free(&filter->excluded_tags);
}

bool filter_keeps(const Filter *filter, const Scenario *scenario, const Scene *scene) {
    const Selection *selection = filter->selection;
    return (!selection->keeps_test ||
            selection->keeps_test(selection->keeps_context, scenario, scene)) &&
           (!filter->included.texts.count || matches_scene(&filter->included, scenario, scene)) &&
           !matches_scene(&filter->excluded, scenario, scene) &&
           (!selection->tags.count || tag_expression_holds(&filter->tags, scenario, scene)) &&
           !tag_expression_holds(&filter->excluded_tags, scenario, scene);
}
