#include "cli/watch/survey.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/watch/subjects.h"
#include "run/fingerprint/commands.h"
#include "run/fingerprint/launchers.h"
#include "scenario/json_schema/schema_file.h"
#include "step/variables/template.h"
#include "step/variables/variables.h"

#include <limits.h>
#include <string.h>

enum { LONGEST_SCRIPT = 1 << 16 };

typedef struct Survey {
    Buffer *out;
    Arena arena;
    Map seen; /* the scenario's subjects so far */
    const char *owner;
    const Scope *variables;
    bool updates_files;
    bool is_service; /* the step goes on after the round, and so may its writing */
} Survey;

/* Returns whether the subject is new. */
static bool add(Survey *survey, SubjectKind kind, const char *folder, const char *name) {
    if (!name || !*name || strlen(name) >= PATH_MAX || strpbrk(name, UNKNOWN_TEXT "\n"))
        return false;
    const char *path = subject_path(&survey->arena, folder, name);
    static const char *const system[] = {"/dev/", "/proc/", "/sys/", "/bin/", "/usr/bin/"};
    for (size_t i = 0; i < COUNT_OF(system); i++)
        if (text_starts_with(path, system[i]) && !text_starts_with(path, "/dev/shm/"))
            return false;
    void **slot = map_slot(&survey->seen, arena_format(&survey->arena, "%c%s", kind, path));
    if (*slot)
        return false;
    *slot = survey;
    subject_write(survey->out, (Subject){kind, survey->owner, folder, name});
    return true;
}

/* NULL unless the value is text that can be told before the run. */
static const char *expand(Survey *survey, const Value *value) {
    Fault fault = {0};
    if (value && value_is_scalar(value))
        value = template_expand_text(&survey->arena, value, survey->variables, &fault);
    return value && value_is_scalar(value) ? value->text : NULL;
}

static const char *folder_of(const OldShell *shell) {
    return path_join(shell->arena, shell->home, shell->folder);
}

static void add_references(Survey *survey, const char *folder, const Value *schema);

static void add_schema_file(Survey *survey, const char *folder, const char *name) {
    if (!name || strstr(name, "://"))
        return;
    name = arena_text(&survey->arena, name, strcspn(name, "#"));
    if (!add(survey, SUBJECT_FILE, folder, name))
        return;
    const char *path = subject_path(&survey->arena, folder, name);
    Buffer error = {0};
    const Value *schema = value_copy(&survey->arena, schema_file_load(path, &error));
    buffer_free(&error);
    if (schema)
        add_references(survey, path_folder(&survey->arena, path), schema);
}

static void add_references(Survey *survey, const char *folder, const Value *schema) {
    const Value *reference = value_get(schema, "$ref");
    if (reference && value_is_scalar(reference))
        add_schema_file(survey, folder, reference->text);
    for (size_t i = 0; !value_is_scalar(schema) && i < schema->length; i++)
        add_references(survey, folder,
                       schema->kind == VALUE_MAP ? value_at(schema, i) : schema->items[i]);
}

/* Takes the files that keys name, at any depth of a definition. */
static void add_keyed_files(Survey *survey, const char *folder, const Value *value) {
    for (size_t i = 0; value && value->kind == VALUE_LIST && i < value->length; i++)
        add_keyed_files(survey, folder, value->items[i]);
    for (size_t i = 0; value && value->kind == VALUE_MAP && i < value->length; i++) {
        const char *key = value_key_at(value, i)->text;
        const Value *inner = value_at(value, i);
        if (text_same_key(key, "matches_schema")) {
            add_schema_file(survey, folder, expand(survey, inner));
            add_references(survey, folder, inner);
        } else if (!value_is_scalar(inner)) {
            add_keyed_files(survey, folder, inner);
        } else if (text_same_key(key, "equals_file")) {
            add(survey, SUBJECT_FILE, folder, expand(survey, inner));
            if (survey->updates_files)
                add(survey, SUBJECT_OUTPUT, folder, expand(survey, inner));
        } else if (text_same_key(key, "matrix")) {
            add(survey, SUBJECT_SOURCE, folder, inner->text);
        } else if (text_ends_with(key, "file") || word_list_has("read path upload", key)) {
            add(survey, SUBJECT_WORD, folder, expand(survey, inner));
        }
    }
}

/* What a shell script writes counts as its step's writing. */
static void read_script(Survey *survey, const OldShell *shell, const char *path);

static void add_use(void *context, const OldShell *shell, FileUse use, const char *path) {
    Survey *survey = context;
    const char *folder = folder_of(shell);
    if (use == USE_WRITES || use == USE_ALTERS)
        add(survey, survey->is_service ? SUBJECT_LOG : SUBJECT_OUTPUT, folder, path);
    else if ((use == USE_MENTIONS || use == USE_READS) && !survey->is_service && *path != '-')
        add(survey, use == USE_READS ? SUBJECT_FILE : SUBJECT_WORD, folder, path);
    else if ((use == USE_RUNS || use == USE_MAKEFILE) &&
             add(survey, strpbrk(path, "*?[{") ? SUBJECT_PATTERN : SUBJECT_FILE, folder, path))
        read_script(survey, shell, path_join(shell->arena, folder, path));
}

static void read_script(Survey *survey, const OldShell *shell, const char *path) {
    Buffer bytes = {0};
    struct stat status;
    bool is_read = stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                   status.st_size < LONGEST_SCRIPT && file_read(path, LONGEST_SCRIPT, &bytes);
    const char *text = buffer_finish(&bytes, &survey->arena);
    const char *first = arena_text(&survey->arena, text, strcspn(text, "\n"));
    if (is_read &&
        (text_ends_with(path, ".sh") || (text_starts_with(first, "#!") && strstr(first, "sh"))))
        script_visit_file_uses(*shell, text, add_use, survey);
}

static void add_plugin(Survey *survey, const Plugin *plugin) {
    if (plugin && plugin->path && !plugin->is_bundled)
        add(survey, SUBJECT_SOURCE, "/", plugin->path);
}

static void add_scene(Survey *survey, const Scenario *scenario, const Scene *scene) {
    const char *folder = scene_folder(scenario, scene);
    add_plugin(survey, scene->library->plugin);
    add_keyed_files(survey, folder, scene->definition);
    for (size_t i = 0; i < scene->step_count; i++) {
        const Step *step = &scene->steps[i];
        add_plugin(survey, step->declared ? step->declared->plugin : NULL);
        survey->is_service = step->kind == ACT_START;
        step_visit_all_file_uses(&survey->arena, scenario, scene, step, survey->variables, add_use,
                                 survey);
    }
    const Reuse *reuse = scene->extras->reuse;
    for (size_t i = 0; reuse && i < reuse->inputs.count; i++)
        add(survey, SUBJECT_PATTERN, folder, expand(survey, reuse->inputs.items[i]));
}

static void add_scenario(Survey *survey, const Scenario *scenario, const Scope *overrides) {
    const Library *library = scenario->library;
    subject_write(survey->out, (Subject){SUBJECT_SCENARIO, library->key, "/", ""});
    for (size_t i = 0; i < library->layer_count; i++)
        if (library->layers[i]->plugin)
            add_plugin(survey, library->layers[i]->plugin);
        else
            add(survey, SUBJECT_SOURCE, "/", library->layers[i]->source->real_path);
    Diagnostics ignored = {0}; /* the run reports them */
    const Scope *variables = NULL;
    if (!variables_resolve(&survey->arena, library, overrides, &variables, &ignored))
        variables = overrides;
    diagnostics_free(&ignored);
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        survey->variables = scope_set_all(&survey->arena, variables, scene->extras->row);
        add_scene(survey, scenario, scene);
    }
}

void survey_suite(Buffer *out, Invocation *call, const Workload *workload, bool is_loaded) {
    const Suite *suite = &workload->suite;
    char here[PATH_MAX];
    for (size_t i = 0; i < suite->source_count && realpath(".", here); i++) {
        const Source *source = suite->sources[i];
        subject_write(out, (Subject){SUBJECT_FILE, NO_OWNER, here,
                                     source->real_path ? source->real_path : source->path});
    }
    for (size_t i = 0; is_loaded && i < suite->count; i++) {
        Survey survey = {.out = out,
                         .owner = suite->scenarios[i].library->key,
                         .updates_files =
                             arguments_find(&call->arguments, "--update-files") != NULL};
        add_scenario(&survey, &suite->scenarios[i], workload->overrides);
        map_free(&survey.seen);
        arena_free(&survey.arena);
    }
}

void survey_arguments(Buffer *out, Invocation *call, const char *here) {
    const Arguments *arguments = &call->arguments;
    for (size_t i = 0; i < arguments->paths.count; i++)
        subject_write(out, (Subject){SUBJECT_SEARCH, NO_OWNER, here, arguments->paths.items[i]});
    if (!arguments->paths.count) {
        subject_write(out, (Subject){SUBJECT_SEARCH, NO_OWNER, here, "scenarios"});
        subject_write(out, (Subject){SUBJECT_LISTING, NO_OWNER, here, "."});
    }
    for (size_t i = 0; i < arguments->options.count; i++) {
        const char *name = arguments->options.items[i].option->name;
        const char *value = arguments->options.items[i].value;
        if (text_equal(name, "--path") || text_equal(name, "--plugin-dir"))
            subject_write(out, (Subject){SUBJECT_TREE, EVERY_OWNER, here, value});
        else if (text_equal(name, "--vars-file"))
            subject_write(out, (Subject){SUBJECT_SOURCE, EVERY_OWNER, here, value});
        else if (text_equal(name, "--report") && strchr(value, '='))
            subject_write(out, (Subject){SUBJECT_OUTPUT, NO_OWNER, here, strchr(value, '=') + 1});
    }
}
