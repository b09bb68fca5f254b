/* insdog list */
#include "cli/workload.h"

#include "base/json.h"
#include "plan/outline.h"

#include <string.h>

/* The scenario's tags, then those that the scene adds. */
static const Value *tags_of(Arena *arena, const Scenario *scenario, const Scene *scene) {
    const NameList lists[] = {scenario->tags, scene->extras->tags};
    ValueVec tags = {0};
    Map seen = {0};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        for (size_t i = 0; i < lists[list].count; i++) {
            const char *tag = lists[list].items[i]->text;
            void **slot = map_slot(&seen, tag);
            if (!*slot)
                VEC_PUSH(tags, value_text(arena, tag));
            *slot = &seen;
        }
    }
    map_free(&seen);
    return value_finish(arena, VALUE_LIST, &tags);
}

static void write_json(Buffer *out, Arena *arena, const Scenario *scenario,
                       const OutlineEntry *test) {
    const Scene *scene = test->scene;
    ValueVec entries = {0};
    value_put(arena, &entries, "scenario", value_text(arena, scenario->name));
    value_put(arena, &entries, "scene", value_text(arena, scene->name));
    value_put(arena, &entries, "file", value_text(arena, scene->place.source->path));
    value_put(arena, &entries, "line", value_integer(arena, scene->place.line));
    value_put(arena, &entries, "tags", tags_of(arena, scenario, scene));
    value_put(arena, &entries, "description", text_or_null(arena, scene->extras->description));
    value_put(arena, &entries, "skip", text_or_null(arena, test->skip));
    json_write(out, value_finish(arena, VALUE_MAP, &entries));
}

static void write_text(Terminal *out, Arena *arena, const Scenario *scenario,
                       const OutlineEntry *test) {
    const Value *tags = tags_of(arena, scenario, test->scene);
    const char *description = test->scene->extras->description;
    terminal_print(out, STYLE_PLAIN, "%s/%s", scenario->name, test->scene->name);
    for (size_t i = 0; i < tags->length; i++)
        terminal_print(out, STYLE_GREEN, "%s%s%s", i ? ", " : "  [", tags->items[i]->text,
                       i + 1 == tags->length ? "]" : "");
    if (description)
        terminal_print(out, STYLE_DIM, "  %.*s", (int)strcspn(description, "\n"), description);
    if (test->skip)
        terminal_print(out, STYLE_YELLOW, "  (skipped: %s)", test->skip);
    terminal_end_line(out);
}

static void write_tests(Terminal *out, const Outline *outline, bool as_json, size_t *written) {
    for (size_t i = 0; i < outline->stages[STAGE_MAIN].count; i++) {
        const OutlineEntry *entry = &outline->stages[STAGE_MAIN].items[i];
        if (entry->role != ROLE_TEST)
            continue;
        Arena scratch = {0};
        if (as_json) {
            buffer_add_text(&out->pending, *written ? ",\n" : "\n");
            write_json(&out->pending, &scratch, outline->scenario, entry);
        } else {
            write_text(out, &scratch, outline->scenario, entry);
        }
        arena_free(&scratch);
        ++*written;
    }
}

static int list_tests(Invocation *invocation, Workload *workload) {
    bool as_json = command_wants_json(invocation);
    size_t count = workload->plan.scenarios.count;
    size_t written = 0;
    Outline *outlines = outlines_make(&workload->plan);
    if (as_json)
        buffer_add_text(&invocation->out.pending, "{\"tests\": [");
    for (size_t i = 0; i < count; i++)
        write_tests(&invocation->out, &outlines[i], as_json, &written);
    if (as_json)
        buffer_add_text(&invocation->out.pending, "\n]}\n");
    else if (!written)
        command_note(invocation, "no test was selected");
    outlines_free(outlines, count);
    return EXIT_PASSED;
}

static int compare_texts(const void *left, const void *right) {
    return strcmp((*(const Value *const *)left)->text, (*(const Value *const *)right)->text);
}

/* Each selected test's tags, sorted. */
static ValueVec gather_tags(Arena *arena, const Plan *plan) {
    ValueVec all = {0};
    Outline *outlines = outlines_make(plan);
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        for (size_t at = 0; at < outlines[i].stages[STAGE_MAIN].count; at++) {
            const OutlineEntry *entry = &outlines[i].stages[STAGE_MAIN].items[at];
            const Value *tags = tags_of(arena, outlines[i].scenario, entry->scene);
            for (size_t tag = 0; entry->role == ROLE_TEST && tag < tags->length; tag++)
                VEC_PUSH(all, tags->items[tag]);
        }
    }
    outlines_free(outlines, plan->scenarios.count);
    if (all.count)
        qsort((void *)all.items, all.count, sizeof(const Value *), compare_texts);
    return all;
}

static int list_tags(Invocation *invocation, Workload *workload) {
    Arena *arena = &invocation->arena;
    bool as_json = command_wants_json(invocation);
    ValueVec all = gather_tags(arena, &workload->plan);
    if (as_json)
        buffer_add_text(&invocation->out.pending, "{\"tags\": [");
    for (size_t first = 0, end = 0; first < all.count; first = end) {
        while (end < all.count && strcmp(all.items[first]->text, all.items[end]->text) == 0)
            end++;
        if (as_json) {
            ValueVec entries = {0};
            value_put(arena, &entries, "tag", all.items[first]);
            value_put(arena, &entries, "tests", value_integer(arena, (int64_t)(end - first)));
            buffer_add_text(&invocation->out.pending, first ? ",\n" : "\n");
            json_write(&invocation->out.pending, value_finish(arena, VALUE_MAP, &entries));
        } else {
            terminal_print(&invocation->out, STYLE_PLAIN, "%5zu  %s", end - first,
                           all.items[first]->text);
            terminal_end_line(&invocation->out);
        }
    }
    if (as_json)
        buffer_add_text(&invocation->out.pending, "\n]}\n");
    else if (!all.count)
        command_note(invocation, "no selected test has a tag");
    VEC_FREE(all);
    return EXIT_PASSED;
}

static const OptionGroup list_options = {
    "What to list",
    (const Option[]){
        {"--tags", .help = "list the tags, each with its number of tests"},
        {0},
    },
};

static int list(Invocation *invocation) {
    return workload_use(invocation, command_has(invocation, "--tags") ? list_tags : list_tests);
}

const Command list_command = {
    .name = "list",
    .operands = "[PATH]...",
    .summary = "List the tests, with their tags and descriptions",
    .details = PATHS_HELP,
    .examples = "  insdog list\n"
                "  insdog list --tag smoke -E '^slow_'\n"
                "  insdog list orders.yaml --format json\n",
    .groups =
        (const OptionGroup *const[]){&list_options, &filter_options, &shard_options,
                                     &format_options, &plugin_options, &general_options, NULL},
    .run = list,
};
