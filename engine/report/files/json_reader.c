#include "report/files/json_reader.h"

#include "base/files.h"
#include "base/json.h"

#include <errno.h>
#include <string.h>

/* Each call nests a list and an object, so the deepest calls pass the limit of other values. */
enum { LARGEST_REPORT = 1 << 30, DEEPEST_REPORT = 2 * VALUE_MAX_DEPTH };

static const Value *as_json_text(Arena *arena, const Value *value) {
    Buffer text = {0};
    json_write(&text, value);
    return value_text(arena, buffer_finish(&text, arena));
}

/* A field that is absent or null keeps what the record has. */
static bool read_fields(Arena *arena, const Field *fields, const Value *object, void *record,
                        Buffer *cause) {
    if (object->kind != VALUE_MAP) {
        buffer_format(cause, "%s stands where an object should", value_describe(object));
        return false;
    }
    for (const Field *field = fields; field->name; field++) {
        const Value *value = value_get(object, field->name);
        if (!value || value->kind == VALUE_NULL)
            continue;
        if (!field_set(field, record,
                       field->type == FIELD_JSON ? as_json_text(arena, value) : value)) {
            buffer_format(cause, "'%s' is not valid", field->name);
            return false;
        }
    }
    return true;
}

static bool has_texts(const Value *object, const char *const *keys, Buffer *cause) {
    for (; *keys; keys++) {
        const Value *value = value_get(object, *keys);
        if (!value || value->kind != VALUE_TEXT) {
            buffer_format(cause, "it has no '%s'", *keys);
            return false;
        }
    }
    return true;
}

typedef VEC(StepRecord) StepVec;

/* Adds the `steps` of a result or of a call. */
static bool read_steps(Arena *arena, const Value *owner, int64_t depth, StepVec *steps,
                       Buffer *cause) {
    const Value *list = value_get(owner, "steps");
    if (list && list->kind != VALUE_LIST) {
        buffer_add_text(cause, "'steps' is not a list");
        return false;
    }
    for (size_t i = 0; list && i < list->length; i++) {
        StepRecord step = {.name = "", .act = "", .depth = depth};
        if (!read_fields(arena, step_fields, list->items[i], &step, cause))
            return false;
        VEC_PUSH(*steps, step);
        if (!read_steps(arena, list->items[i], depth + 1, steps, cause))
            return false;
    }
    return true;
}

static bool read_result(Arena *arena, const Value *result, SceneRecord *scene, Buffer *cause) {
    static const char *const required[] = {"scenario", "scene", "stage", "status", NULL};
    *scene = (SceneRecord){.scenario_file = "", .scenario_key = "", .had_secrets = true};
    if (!read_fields(arena, scene_fields, result, scene, cause) ||
        !has_texts(result, required, cause))
        return false;
    if (scene->reason && !*scene->reason)
        scene->reason = NULL;
    StepVec steps = {0};
    bool is_read = read_steps(arena, result, 0, &steps, cause);
    scene->steps = ARENA_KEEP(arena, steps);
    scene->step_count = steps.count;
    VEC_FREE(steps);
    return is_read;
}

static bool read_report(Arena *arena, const Value *root, ReadReport *report, Buffer *cause) {
    const Value *results = value_get(root, "results");
    if (value_get_integer(root, "format") != 1 || !results || results->kind != VALUE_LIST) {
        buffer_add_text(cause, "it lacks \"format\": 1 or a list of results");
        return false;
    }
    if (!read_fields(arena, run_fields, root, &report->run, cause) ||
        !has_texts(root, (const char *const[]){"status", NULL}, cause))
        return false;
    if (value_get(root, "openapi"))
        report->run.coverage = as_json_text(arena, value_get(root, "openapi"))->text;
    report->count = results->length;
    report->scenes = ARENA_ARRAY(arena, SceneRecord, report->count);
    for (size_t i = 0; i < report->count; i++) {
        if (!read_result(arena, results->items[i], &report->scenes[i], cause)) {
            buffer_format(cause, " (results[%zu])", i);
            return false;
        }
    }
    return true;
}

bool json_report_read(Arena *arena, const char *path, ReadReport *report, Buffer *error) {
    Buffer text = {0};
    Buffer cause = {0};
    bool is_read = file_read(path, LARGEST_REPORT, &text);
    *report = (ReadReport){.path = path};
    if (is_read) {
        const Value *root = json_parse_to_depth(arena, text.data ? text.data : "", text.length,
                                                DEEPEST_REPORT, &cause);
        is_read = root && read_report(arena, root, report, &cause);
        if (!is_read)
            buffer_format(error, "%s is not a JSON report of insdog: %s", path, cause.data);
    } else {
        buffer_format(error, "cannot read the report %s: %s", path, strerror(errno));
    }
    buffer_free(&text);
    buffer_free(&cause);
    return is_read;
}
