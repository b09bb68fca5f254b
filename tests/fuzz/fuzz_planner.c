/* Bytes as the choices that make a valid suite, so that all the time goes into the planner.
 * With INSDOG_FUZZ_PRINT set, it prints the suite as an input of the loader's target. */
#include "scenario/model/model.h"
#include "suites.h"

#include <stdio.h>

enum { SELECTION_BYTES = 28, MOST_SCENARIOS = 3, MOST_SCENES = 10, MOST_IN_LIBRARY = 5 };

/* Scenes are s0, s1, ...: first those of lib.yaml, then a scenario's own. What must form no cycle
 * names lower numbers only. A scenario's `when` scenes are w0, w1, ... */
typedef struct Generator {
    Input choices;
    Buffer text;
    size_t scenario;                /* how many others it may name */
    size_t scene_count;             /* of the file being written, with what it includes */
    size_t earlier[MOST_SCENARIOS]; /* the scene_count of each scenario so far */
    bool has_matrix[MOST_IN_LIBRARY + MOST_SCENES];
} Generator;

static size_t choose(Generator *generator, size_t count) {
    return input_choice(&generator->choices, count);
}

static bool once_in(Generator *generator, size_t count) {
    return input_once_in(&generator->choices, count);
}

static void maybe_write(Generator *generator, size_t rarity, const char *text) {
    if (once_in(generator, rarity))
        buffer_add_text(&generator->text, text);
}

/* Writes `key[...], ` with one name or more, each `prefix` and a number below `count`. */
static void write_names(Generator *generator, const char *key, const char *prefix, size_t count) {
    buffer_format(&generator->text, "%s[", key);
    for (size_t i = 0, first = choose(generator, count), more = choose(generator, 3);
         count && i <= more && i < count; i++)
        buffer_format(&generator->text, "%s%s%zu", i ? ", " : "", prefix,
                      (first + count - i) % count);
    buffer_add_text(&generator->text, "], ");
}

static void maybe_write_names(Generator *generator, size_t rarity, const char *key,
                              const char *prefix, size_t count) {
    if (count && once_in(generator, rarity))
        write_names(generator, key, prefix, count);
}

/* For the keys that take one scene, which is neither the scene itself nor a matrix. */
static void maybe_write_partner(Generator *generator, size_t rarity, size_t scene,
                                const char *before, const char *after) {
    if (!once_in(generator, rarity))
        return;
    size_t partner = choose(generator, generator->scene_count);
    if (partner != scene && !generator->has_matrix[partner])
        buffer_format(&generator->text, "%ss%zu%s, ", before, partner, after);
}

static void write_dependencies(Generator *generator, size_t below) {
    if (generator->scenario && once_in(generator, 10)) {
        size_t other = choose(generator, generator->scenario);
        buffer_format(&generator->text, "depends_on: n%zu/s%zu, ", other,
                      choose(generator, generator->earlier[other]));
    } else {
        maybe_write_names(generator, 2, "depends_on: ", "s", below);
    }
}

static void write_order(Generator *generator, const char *prefix, size_t count) {
    static const char *const ranks[] = {"before_all: true", "after_all: true",
                                        "after_all_success: true", ""};
    char key[32];
    buffer_add_text(&generator->text, "order: {");
    if (once_in(generator, 3)) {
        buffer_add_text(&generator->text, ranks[choose(generator, COUNT_OF(ranks))]);
    } else {
        for (size_t kind = choose(generator, ORDER_KIND_COUNT); kind < ORDER_KIND_COUNT;
             kind += ORDER_KIND_COUNT - choose(generator, ORDER_KIND_COUNT)) {
            snprintf(key, sizeof key, "%s: ", order_kind_name((OrderKind)kind));
            write_names(generator, key, prefix, count);
        }
    }
    buffer_add_text(&generator->text, "}, ");
}

static void write_fixtures(Generator *generator) {
    static const char *const keys[] = {"fixtures_required", "fixtures_setup", "fixtures_cleanup"};
    size_t fixture = choose(generator, 3);
    size_t required = SIZE_MAX;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        size_t chosen = (fixture + choose(generator, 3)) % 3;
        if (chosen == required || !once_in(generator, 3))
            continue;
        buffer_format(&generator->text, "%s: f%zu, ", keys[i], chosen);
        required = i ? required : chosen;
    }
}

static void write_common_keys(Generator *generator, size_t scene, size_t below) {
    static const char *const acts[] = {"run: x, ", "run: x, ", "start: x, ", ""};
    buffer_add_text(&generator->text, acts[choose(generator, COUNT_OF(acts))]);
    write_dependencies(generator, below);
    maybe_write_partner(generator, 5, scene, "closed_by: ", "");
    if (below && once_in(generator, 6)) {
        write_names(generator, "prepared_by: [", "s", below);
        maybe_write_names(generator, 2, "", "s", below);
        buffer_add_text(&generator->text, "], ");
    }
    if (once_in(generator, 2))
        write_fixtures(generator);
    if (once_in(generator, 5))
        write_order(generator, "s", generator->scene_count);
    maybe_write_names(generator, 8, "resource_lock: ", "l", 3);
    maybe_write(generator, 24, "run_serial: true, ");
    maybe_write(generator, 24, "disabled: true, ");
    maybe_write(generator, 12, "tags: slow, ");
}

static void write_scenes(Generator *generator, size_t first, size_t shared_rarity) {
    buffer_add_text(&generator->text, "scenes:\n");
    for (size_t i = first; i < generator->scene_count; i++)
        generator->has_matrix[i] = once_in(generator, 12);
    for (size_t i = first; i < generator->scene_count; i++) {
        buffer_format(&generator->text, "  s%zu: {%s", i,
                      generator->has_matrix[i] ? "matrix: {m: [1, 2]}, " : "");
        write_common_keys(generator, i, i);
        maybe_write_partner(generator, 12, i, "reuse: {check: ", "}");
        maybe_write(generator, shared_rarity, "scope: run, ");
        maybe_write(generator, 12, "helper: true, ");
        buffer_add_text(&generator->text, "}\n");
    }
}

static void write_when_scenes(Generator *generator) {
    for (size_t i = 0, count = choose(generator, 3); i < count; i++) {
        buffer_format(&generator->text, "  w%zu: {", i);
        write_names(generator, "when: ", "s", generator->scene_count);
        write_common_keys(generator, SIZE_MAX, generator->scene_count);
        buffer_add_text(&generator->text, "}\n");
    }
}

static void write_execution(Generator *generator) {
    char key[32];
    buffer_add_text(&generator->text, "execution: {");
    maybe_write(generator, 2, "parallel: true, ");
    maybe_write(generator, 16, "mode: passthrough, ");
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        snprintf(key, sizeof key, "%s: ", stage_name(stage));
        maybe_write_names(generator, stage == STAGE_MAIN ? 2 : 4, key, "s", generator->scene_count);
    }
    buffer_add_text(&generator->text, "}\n");
}

/* Its keys are written with a comma after each, which a line of their own does not take. */
static void end_line(Generator *generator) {
    if (generator->text.data[generator->text.length - 1] != ' ')
        return;
    buffer_set_length(&generator->text, generator->text.length - 2);
    buffer_add_char(&generator->text, '\n');
}

static void write_scenario(Generator *generator, size_t scenario_count, size_t included) {
    buffer_format(&generator->text, "---\nname: n%zu\n%s", generator->scenario,
                  included ? "include: lib.yaml\n" : "");
    maybe_write(generator, 32, "disabled: true\n");
    maybe_write_names(generator, 6, "depends_on: ", "n", generator->scenario);
    end_line(generator);
    if (once_in(generator, 6))
        write_order(generator, "n", scenario_count);
    end_line(generator);
    generator->scene_count = included + 1 + choose(generator, MOST_SCENES);
    write_execution(generator);
    write_scenes(generator, included, 16);
    write_when_scenes(generator);
    generator->earlier[generator->scenario++] = generator->scene_count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    size_t selection_size = size < SELECTION_BYTES ? size : SELECTION_BYTES;
    Generator generator = {.choices = {(const char *)data + selection_size, size - selection_size}};
    size_t scenario_count = 1 + choose(&generator, MOST_SCENARIOS);
    size_t included = generator.scene_count = choose(&generator, MOST_IN_LIBRARY + 1);
    write_scenes(&generator, 0, 3);
    Buffer library = generator.text;
    generator.text = (Buffer){0};
    while (generator.scenario < scenario_count)
        write_scenario(&generator, scenario_count, included);
    buffer_format(&generator.text, "\f%s\f", library.data);
    buffer_add(&generator.text, data, selection_size);
    if (getenv("INSDOG_FUZZ_PRINT")) {
        fwrite(generator.text.data, 1, generator.text.length, stdout);
        fflush(stdout);
    }
    INVARIANT(suite_exercise((Input){generator.text.data, generator.text.length}));
    buffer_free(&library);
    buffer_free(&generator.text);
    return 0;
}
