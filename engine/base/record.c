#include "base/record.h"

#include "base/json.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char *const status_names[STATUS_COUNT] = {"passed", "failed", "blocked", "skipped",
                                                       "reused"};
static const char *const role_names[ROLE_COUNT] = {"test",  "when",   "hook",    "setup",  "member",
                                                   "check", "closer", "cleanup", "service"};

const char *status_name(Status status) {
    return status_names[status];
}

const char *role_name(Role role) {
    return role_names[role];
}

const Field flat_step_fields[] = {
    {"depth", FIELD_INTEGER, offsetof(StepRecord, depth)},
    {"name", FIELD_TEXT, offsetof(StepRecord, name)},
    {"act", FIELD_TEXT, offsetof(StepRecord, act)},
    {"status", FIELD_STATUS, offsetof(StepRecord, status)},
    {"outcome", FIELD_TEXT, offsetof(StepRecord, outcome)},
    {"exit_code", FIELD_INTEGER, offsetof(StepRecord, exit_code)},
    {"attempt", FIELD_INTEGER, offsetof(StepRecord, attempt)},
    {"duration_ms", FIELD_MICROS, offsetof(StepRecord, duration)},
    {"message", FIELD_TEXT, offsetof(StepRecord, message)},
    {"file", FIELD_TEXT, offsetof(StepRecord, file)},
    {"line", FIELD_INTEGER, offsetof(StepRecord, line)},
    {"expected", FIELD_TEXT, offsetof(StepRecord, expected)},
    {"actual", FIELD_TEXT, offsetof(StepRecord, actual)},
    {"diff", FIELD_TEXT, offsetof(StepRecord, diff)},
    {"stdout", FIELD_TEXT, offsetof(StepRecord, out)},
    {"stderr", FIELD_TEXT, offsetof(StepRecord, err)},
    {0},
};

const Field *const step_fields = flat_step_fields + 1;

const Field scene_fields[] = {
    {"scenario", FIELD_TEXT, offsetof(SceneRecord, scenario)},
    {"scene", FIELD_TEXT, offsetof(SceneRecord, scene)},
    {"stage", FIELD_TEXT, offsetof(SceneRecord, stage)},
    {"status", FIELD_STATUS, offsetof(SceneRecord, status)},
    {"reason", FIELD_TEXT, offsetof(SceneRecord, reason)},
    {"duration_ms", FIELD_MICROS, offsetof(SceneRecord, duration)},
    {"role", FIELD_ROLE, offsetof(SceneRecord, role)},
    {"serves", FIELD_TEXT, offsetof(SceneRecord, serves)},
    {"scenario_file", FIELD_TEXT, offsetof(SceneRecord, scenario_file)},
    {"file", FIELD_TEXT, offsetof(SceneRecord, file)},
    {"line", FIELD_INTEGER, offsetof(SceneRecord, line)},
    {"tolerated", FIELD_BOOL, offsetof(SceneRecord, tolerated)},
    {"flaky", FIELD_BOOL, offsetof(SceneRecord, flaky)},
    {"attempts", FIELD_INTEGER, offsetof(SceneRecord, attempts)},
    {"chain", FIELD_INTEGER, offsetof(SceneRecord, chain)},
    {"slot", FIELD_INTEGER, offsetof(SceneRecord, slot)},
    {"start_ms", FIELD_MICROS, offsetof(SceneRecord, start)},
    {"saved_ms", FIELD_MICROS, offsetof(SceneRecord, saved)},
    {"scenario_key", FIELD_TEXT, offsetof(SceneRecord, scenario_key)},
    {"artifacts", FIELD_TEXT, offsetof(SceneRecord, artifacts)},
    {"needs", FIELD_JSON, offsetof(SceneRecord, needs)},
    {"had_secrets", FIELD_BOOL, offsetof(SceneRecord, had_secrets)},
    {"service_logs", FIELD_TEXT, offsetof(SceneRecord, service_logs)},
    {0},
};

const Field run_fields[] = {
    {"status", FIELD_TEXT, offsetof(RunRecord, status)},
    {"id", FIELD_INTEGER, offsetof(RunRecord, id)},
    {"exit_code", FIELD_INTEGER, offsetof(RunRecord, exit_code)},
    {"command", FIELD_TEXT, offsetof(RunRecord, command)},
    {"folder", FIELD_TEXT, offsetof(RunRecord, folder)},
    {"started_at_ms", FIELD_MICROS, offsetof(RunRecord, started_at)},
    {"duration_ms", FIELD_MICROS, offsetof(RunRecord, duration)},
    {"seed", FIELD_JSON, offsetof(RunRecord, seed)},
    {"shard", FIELD_TEXT, offsetof(RunRecord, shard)},
    {"plan_digest", FIELD_TEXT, offsetof(RunRecord, plan_digest)},
    {0},
};

static const Value *milliseconds_of(Arena *arena, Micros time) {
    char text[32];
    time = time > 0 ? time : 0;
    int length = snprintf(text, sizeof text, "%" PRId64 ".%03d", time / MILLISECOND,
                          (int)(time % MILLISECOND));
    return value_scalar(arena, VALUE_NUMBER, text, (size_t)length);
}

static const Value *json_or_null(Arena *arena, const char *text) {
    Buffer error = {0};
    const Value *value = text ? json_parse(arena, text, strlen(text), &error) : NULL;
    buffer_free(&error);
    return value ? value : value_null();
}

const Value *field_get(Arena *arena, const Field *field, const void *record) {
    const void *member = (const char *)record + field->offset;
    switch (field->type) {
    case FIELD_JSON:
        return json_or_null(arena, *(const char *const *)member);
    case FIELD_TEXT: {
        const char *text = *(const char *const *)member;
        return text ? value_text(arena, text) : value_null();
    }
    case FIELD_INTEGER:
        return value_integer(arena, *(const int64_t *)member);
    case FIELD_BOOL:
        return value_bool(*(const bool *)member);
    case FIELD_MICROS:
        return milliseconds_of(arena, *(const Micros *)member);
    case FIELD_STATUS:
        return value_text(arena, status_name(*(const Status *)member));
    case FIELD_ROLE:
        return value_text(arena, role_name(*(const Role *)member));
    }
    return value_null();
}

static int index_of(const char *const *names, int count, const char *name) {
    int index = count - 1;
    while (index >= 0 && !text_equal(names[index], name))
        index--;
    return index;
}

static bool read_milliseconds(const Value *value, Micros *time) {
    double milliseconds = value->kind == VALUE_NUMBER ? strtod(value->text, NULL) : -1;
    if (milliseconds < 0 || milliseconds > 1e15)
        return false;
    *time = (Micros)(milliseconds * 2000 + 1) / 2;
    return true;
}

bool field_set(const Field *field, void *record, const Value *value) {
    void *member = (char *)record + field->offset;
    if (!value_is_scalar(value))
        return false;
    int index = 0;
    switch (field->type) {
    case FIELD_JSON:
    case FIELD_TEXT:
        *(const char **)member = value->kind == VALUE_NULL ? NULL : value->text;
        return true;
    case FIELD_INTEGER:
        return value_to_integer(value, member);
    case FIELD_BOOL:
        return value_to_bool(value, member);
    case FIELD_MICROS:
        return read_milliseconds(value, member);
    case FIELD_STATUS:
        index = index_of(status_names, STATUS_COUNT, value->text);
        *(Status *)member = index < 0 ? STATUS_FAILED : (Status)index;
        break;
    case FIELD_ROLE:
        index = index_of(role_names, ROLE_COUNT, value->text);
        *(Role *)member = index < 0 ? ROLE_TEST : (Role)index;
        break;
    }
    return index >= 0;
}
