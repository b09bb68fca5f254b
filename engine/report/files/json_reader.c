#include "report/files/json_reader.h"

#include "base/files.h"
#include "base/json.h"

#include <errno.h>
#include <string.h>

enum { LARGEST_REPORT = 1 << 30 };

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

static bool read_steps(Arena *arena, const Value *list, SceneRecord *scene, Buffer *cause) {
    if (list->kind != VALUE_LIST) {
        buffer_add_text(cause, "'steps' is not a list");
        return false;
    }
    StepRecord *steps = ARENA_ARRAY(arena, StepRecord, list->length);
    scene->steps = steps;
    scene->step_count = list->length;
    for (size_t i = 0; i < list->length; i++) {
        steps[i] = (StepRecord){.name = "", .act = ""};
        if (!read_fields(arena, step_fields, list->items[i], &steps[i], cause))
            return false;
    }
    return true;
}

static bool read_result(Arena *arena, const Value *result, SceneRecord *scene, Buffer *cause) {
    static const char *const required[] = {"scenario", "scene", "stage", "status", NULL};
    const Value *steps = value_get(result, "steps");
    *scene = (SceneRecord){.scenario_file = "", .scenario_key = "", .had_secrets = true};
    if (!read_fields(arena, scene_fields, result, scene, cause) ||
        !has_texts(result, required, cause))
        return false;
    if (scene->reason && !*scene->reason)
        scene->reason = NULL;
    return !steps || read_steps(arena, steps, scene, cause);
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
        const Value *root = json_parse(arena, text.data ? text.data : "", text.length, &cause);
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
