#include "cli/watch/survey.h"

#include "base/text.h"
#include "cli/storage.h"
#include "cli/watch/subjects.h"
#include "run/reuse/kept.h"
#include "scenario/model/identity.h"
#include "step/variables/template.h"
#include "usage/facts.h"

#include <limits.h>
#include <string.h>

static SubjectKind kind_of(const FileFact *fact) {
    if (fact->kind == FACT_GLOB || fact->kind == FACT_FOLDER)
        return SUBJECT_PATTERN;
    return fact->may_be_data && !fact->is_learnt ? SUBJECT_WORD : SUBJECT_FILE;
}

static void add_kept_scene(Buffer *out, Arena *arena, Store *store, const Scenario *scenario,
                           const Scene *scene) {
    KeptRow kept = {0};
    Owner owner = {.scenario_key = scene_owner(scenario, scene)->key, .scene = scene->name};
    if (!ledger_find_kept(store, arena, owner, &kept))
        return;
    FileFacts facts = facts_unpack(kept_files(&kept));
    for (size_t i = 0; i < facts.count; i++)
        if (facts.items[i].kind != FACT_OUTPUT)
            subject_write(out, (Subject){kind_of(&facts.items[i]), scenario->library->key, "/",
                                         .name = facts.items[i].path});
    VEC_FREE(facts);
}

void survey_kept_inputs(Buffer *out, Invocation *invocation, const Suite *suite) {
    Buffer ignored = {0}; /* The run reports a store that cannot be opened. */
    Store *store = NULL;
    for (const Scenario *scenario = suite->scenarios; scenario < suite->scenarios + suite->count;
         scenario++) {
        for (size_t i = 0; i < scenario->scene_count; i++) {
            if (!scenario->scenes[i].extras->reuse)
                continue;
            store = store ? store : storage_try_existing(invocation, &ignored);
            if (store)
                add_kept_scene(out, &invocation->arena, store, scenario, &scenario->scenes[i]);
        }
    }
    store_close(store);
    buffer_free(&ignored);
}

static void add_source(Buffer *out, const Scenario *scenario, const char *folder,
                       const char *name) {
    if (name)
        subject_write(out, (Subject){SUBJECT_SOURCE, scenario->library->key, folder, .name = name});
}

static void add_plugin(Buffer *out, const Scenario *scenario, const Plugin *plugin) {
    if (plugin && plugin->path && !plugin->is_bundled)
        add_source(out, scenario, "/", plugin->path);
}

static void add_scene(Buffer *out, Arena *arena, const Scenario *scenario, const Scene *scene,
                      const Scope *variables) {
    const char *folder = scene_folder(scenario, scene);
    add_plugin(out, scenario, scene->library->plugin);
    for (size_t i = 0; i < scene->step_count; i++)
        if (scene->steps[i].declared)
            add_plugin(out, scenario, scene->steps[i].declared->plugin);
    const Value *matrix = value_get_option(scene->definition, "matrix");
    if (matrix && value_is_scalar(matrix))
        add_source(out, scenario, folder, matrix->text);
    const Reuse *reuse = scene->extras->reuse;
    for (size_t i = 0; reuse && i < reuse->inputs.count; i++) {
        Fault fault = {0};
        const Value *input =
            template_expand_text(arena, reuse->inputs.items[i],
                                 scope_set_all(arena, variables, scene->extras->row), &fault);
        if (input && input->length)
            subject_write(out, (Subject){SUBJECT_PATTERN, scenario->library->key, folder,
                                         .name = input->text});
    }
}

static void add_scenario(Buffer *out, const Scenario *scenario, const Scope *overrides) {
    const Library *library = scenario->library;
    subject_write(out, (Subject){SUBJECT_SCENARIO, library->key, "/", .name = ""});
    for (size_t i = 0; i < library->layer_count; i++)
        if (library->layers[i]->plugin)
            add_plugin(out, scenario, library->layers[i]->plugin);
        else
            add_source(out, scenario, "/", library->layers[i]->source->real_path);
    Arena arena = {0};
    const Scope *variables = workload_variables(&arena, library, overrides);
    for (size_t i = 0; i < scenario->scene_count; i++)
        add_scene(out, &arena, scenario, &scenario->scenes[i], variables);
    arena_free(&arena);
}

void survey_suite(Buffer *out, const Workload *workload, bool is_loaded) {
    const Suite *suite = &workload->suite;
    char here[PATH_MAX];
    for (size_t i = 0; i < suite->source_count && realpath(".", here); i++) {
        const Source *source = suite->sources[i];
        subject_write(out, (Subject){SUBJECT_FILE, NO_OWNER, here,
                                     .name = source->real_path ? source->real_path : source->path});
    }
    for (size_t i = 0; is_loaded && i < suite->count; i++)
        add_scenario(out, &suite->scenarios[i], workload->overrides);
}

void survey_arguments(Buffer *out, Invocation *invocation, const char *here) {
    const Arguments *arguments = &invocation->arguments;
    for (size_t i = 0; i < arguments->paths.count; i++)
        subject_write(out,
                      (Subject){SUBJECT_SEARCH, NO_OWNER, here, .name = arguments->paths.items[i]});
    if (!arguments->paths.count) {
        subject_write(out, (Subject){SUBJECT_SEARCH, NO_OWNER, here, .name = "scenarios"});
        subject_write(out, (Subject){SUBJECT_LISTING, NO_OWNER, here, .name = "."});
    }
    for (size_t i = 0; i < arguments->options.count; i++) {
        const char *name = arguments->options.items[i].option->name;
        const char *value = arguments->options.items[i].value;
        if (text_equal(name, "--path"))
            subject_write(out, (Subject){SUBJECT_PATH, EVERY_OWNER, here, .name = value});
        else if (text_equal(name, "--plugin-dir"))
            subject_write(out, (Subject){SUBJECT_TREE, EVERY_OWNER, here, .name = value});
        else if (text_equal(name, "--vars-file"))
            subject_write(out, (Subject){SUBJECT_SOURCE, EVERY_OWNER, here, .name = value});
        else if (text_equal(name, "--report") && strchr(value, '='))
            subject_write(
                out, (Subject){SUBJECT_OUTPUT, NO_OWNER, here, .name = strchr(value, '=') + 1});
    }
}
