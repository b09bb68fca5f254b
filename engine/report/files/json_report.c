/* The JSON report: the run's fields, then one result a line. */
#include "report/files/reporters.h"

#include "base/json.h"
#include "report/calls.h"

/* Each field with a comma before it, but for the first. */
static void write_fields(Buffer *out, const Field *fields, const void *record) {
    Arena scratch = {0};
    for (const Field *field = fields; field->name; field++) {
        buffer_format(out, "%s\"%s\": ", field == fields ? "" : ", ", field->name);
        json_write(out, field_get(&scratch, field, record));
    }
    arena_free(&scratch);
}

static void write_steps(Buffer *out, const SceneRecord *scene, size_t first, size_t end) {
    buffer_add_text(out, ", \"steps\": [");
    for (size_t i = first, next = 0; i < end; i = next) {
        next = (size_t)(calls_skip(scene, &scene->steps[i]) - scene->steps);
        buffer_add_text(out, i > first ? ", {" : "{");
        write_fields(out, step_fields, &scene->steps[i]);
        if (next > i + 1)
            write_steps(out, scene, i + 1, next);
        buffer_add_char(out, '}');
    }
    buffer_add_char(out, ']');
}

static void write_result(Buffer *out, SceneRecord scene) {
    if (!scene.reason)
        scene.reason = "";
    buffer_add_char(out, '{');
    write_fields(out, scene_fields, &scene);
    write_steps(out, &scene, 0, scene.step_count);
    buffer_add_char(out, '}');
}

void json_report(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                 size_t count) {
    buffer_add_text(out, "{\"format\": 1, ");
    write_fields(out, run_fields, run);
    if (run->coverage)
        buffer_format(out, ", \"openapi\": %s", run->coverage);
    buffer_add_text(out, ", \"results\": [");
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(out, i ? ",\n" : "\n");
        write_result(out, *scenes[i]);
    }
    buffer_add_text(out, "\n]}\n");
}
