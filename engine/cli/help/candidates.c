#include "cli/help/candidates.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/workload.h"
#include "report/files/report_files.h"
#include "scenario/load/load.h"

#include <string.h>

/* Up to the first control character, which could break a line or command the terminal. */
static size_t printable_length(const char *text) {
    size_t length = 0;
    while ((unsigned char)text[length] >= ' ' && text[length] != '\x7f')
        length++;
    return length;
}

void candidates_add(Candidates *candidates, const char *text, const char *description) {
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

void candidates_add_values(Candidates *candidates, const char *placeholder) {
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
