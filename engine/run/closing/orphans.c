#include "run/closing/orphans.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/open/owner.h"
#include "scenario/model/identity.h"

#include <errno.h>
#include <unistd.h>

typedef struct Inquiry {
    Run *run;
    const StoredInstance *instance;
    bool was_shared;
    bool is_valid;
    const char *cause; /* the first that a scenario gave */
} Inquiry;

static bool file_is_gone(Arena *arena, const char *key) {
    return access(file_of_key(arena, key), F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR);
}

static const Scenario *find_by_key(const Suite *suite, const char *key) {
    for (size_t i = 0; suite && i < suite->count; i++)
        if (text_equal(suite->scenarios[i].library->key, key))
            return &suite->scenarios[i];
    return NULL;
}

static const Suite *read_file_of(Run *run, const char *key) {
    ScenarioFiles *files = run->options->files;
    return files ? files->read(files, file_of_key(&run->arena, key)) : NULL;
}

const Scenario *todays_scenario(Run *run, const char *key) {
    const Scenario *loaded = run->plan ? find_by_key(run->plan->suite, key) : NULL;
    return loaded ? loaded : find_by_key(read_file_of(run, key), key);
}

static bool includes(const Scenario *scenario, const char *key) {
    for (size_t i = 0; i < scenario->library->layer_count; i++)
        if (text_equal(scenario->library->layers[i]->key, key))
            return true;
    return false;
}

/* What a chain member opened is kept with the prepared scene. If the member has left the chains, it
 * may now run as something else, before the prepared scene is found stale. */
static const char *find_lost_member(const Inquiry *inquiry, const Scenario *scenario,
                                    const Scene *scene) {
    Run *run = inquiry->run;
    DebtRows debts = ledger_debts_of_kept(run->store, &run->arena, inquiry->instance->kept.id);
    IndexVec members = {0};
    scene_add_nested_members(scenario, scene, &members);
    const char *cause = NULL;
    for (size_t i = 0; i < debts.count && !cause; i++) {
        const char *opener = debts.items[i].opener.scene;
        bool is_member = text_equal(opener, scene->name);
        for (size_t at = 0; at < members.count; at++) {
            const Scene *member = &scenario->scenes[members.items[at]];
            is_member |= text_equal(opener, member->name) && !scene_is_one_instance(member);
        }
        if (!is_member)
            cause = arena_format(&run->arena, "its chains no longer open '%s'", opener);
    }
    VEC_FREE(members);
    VEC_FREE(debts);
    return cause;
}

/* NULL if the scenario has a scene with the instance's identity. */
static const char *judge(const Inquiry *inquiry, const Scenario *scenario) {
    const StoredInstance *instance = inquiry->instance;
    int32_t index = NO_SCENE;
    const Scene *scene =
        scenario_find(scenario, instance->owner.scene, &index) ? &scenario->scenes[index] : NULL;
    if (!scene || !text_equal(scene->name, instance->owner.scene))
        return "the scene was renamed or removed";
    if (origin_of_content(instance->content).is_known && scene->is_shared != inquiry->was_shared)
        return scene->is_shared ? "the scene is now shared" : "the scene is no longer shared";
    if (!text_equal(scene_owner(scenario, scene)->key, instance->owner.scenario_key))
        return scene->is_shared ? "the scene is now shared from another file"
                                : "the scene is no longer shared";
    return instance->state == DEBT_KEPT ? find_lost_member(inquiry, scenario, scene) : NULL;
}

/* An owner speaks for its instances, and so does each scenario that includes a shared one. */
static void ask(Inquiry *inquiry, const Scenario *scenario) {
    const char *key = inquiry->instance->owner.scenario_key;
    if (!scenario || inquiry->is_valid ||
        !(inquiry->was_shared ? includes(scenario, key) : text_equal(scenario->library->key, key)))
        return;
    const char *cause = judge(inquiry, scenario);
    inquiry->is_valid = !cause;
    inquiry->cause = inquiry->cause ? inquiry->cause : cause;
}

/* False if the file is there but does not load, so that nothing can be concluded from it. */
static bool ask_file(Inquiry *inquiry, const char *key) {
    Run *run = inquiry->run;
    if (inquiry->is_valid || file_is_gone(&run->arena, key))
        return true;
    const Scenario *scenario = todays_scenario(run, key);
    ask(inquiry, scenario);
    if (!scenario && !read_file_of(run, key))
        return false;
    if (!scenario && !inquiry->cause)
        inquiry->cause = "its scenario is gone from its file";
    return true;
}

const char *orphan_find_cause(Run *run, const StoredInstance *instance) {
    const char *key = instance->owner.scenario_key;
    const Suite *suite = run->plan->suite;
    Origin origin = origin_of_content(instance->content);
    /* Schema 3 did not record sharing, and then a file that is only included owned nothing else. */
    Inquiry inquiry = {run, instance,
                       .was_shared = origin.is_known ? origin.is_shared : !find_by_key(suite, key)};
    for (size_t i = 0; i < suite->count; i++)
        ask(&inquiry, &suite->scenarios[i]);
    if (inquiry.is_valid)
        return NULL;
    if (!inquiry.cause && file_is_gone(&run->arena, key))
        return arena_format(&run->arena, "its file %s is gone", file_of_key(&run->arena, key));
    if (origin.is_known && !ask_file(&inquiry, origin.scenario_key))
        return NULL;
    /* A file of shared scenes need not load on its own, if its includers have answered. */
    if (origin.is_known || !inquiry.cause)
        ask_file(&inquiry, key);
    return inquiry.is_valid ? NULL : inquiry.cause;
}
