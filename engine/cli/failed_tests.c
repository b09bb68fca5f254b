#include "cli/failed_tests.h"

#include "base/text.h"
#include "cli/storage.h"
#include "store/history.h"

#include <string.h>

typedef struct Cause {
    const char *when; /* NULL for the test itself */
    const struct Cause *next;
} Cause;

static const char *key_of(Buffer *key, const char *scenario_key, const char *test) {
    key->length = 0;
    buffer_format(key, "%zu:%s%s", strlen(scenario_key), scenario_key, test);
    return key->data;
}

static bool has_scene(const Scenario *scenario, const char *name) {
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (text_equal(scenario->scenes[i].name, name))
            return true;
    return false;
}

/* A `when` scene that has left the file can never pass, so its failure no longer counts. */
bool failed_tests_have(void *context, const Scenario *scenario, const Scene *scene) {
    FailedTests *failed = context;
    const char *key = key_of(&failed->key, scenario->library->key, scene->name);
    for (const Cause *cause = map_get(&failed->by_test, key); cause; cause = cause->next)
        if (!cause->when || has_scene(scenario, cause->when))
            return true;
    return false;
}

static void add_failure(Arena *arena, FailedTests *failed, const PastFailure *failure) {
    const char *key = key_of(&failed->key, failure->scenario_key, failure->test);
    void **slot = map_slot(&failed->by_test, arena_strdup(arena, key));
    *slot = arena_copy(arena, &(Cause){failure->when, *slot}, sizeof(Cause));
}

bool failed_tests_read(Invocation *invocation, FailedTests *failed) {
    Store *store = NULL;
    if (!storage_open_existing(invocation, &store))
        return false;
    PastFailures failures = store ? history_failures(store, &invocation->arena) : (PastFailures){0};
    for (size_t i = 0; i < failures.count; i++)
        add_failure(&invocation->arena, failed, &failures.items[i]);
    VEC_FREE(failures);
    return storage_close(invocation, store, EXIT_PASSED) == EXIT_PASSED;
}

bool failed_tests_select(Invocation *invocation, FailedTests *failed, Selection *selection) {
    if (!command_has(invocation, "--rerun-failed"))
        return true;
    selection->keeps_test = failed_tests_have;
    selection->keeps_context = failed;
    return failed_tests_read(invocation, failed);
}

void failed_tests_free(FailedTests *failed) {
    map_free(&failed->by_test);
    buffer_free(&failed->key);
}
