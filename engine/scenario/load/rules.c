#include "scenario/load/rules.h"

#include "base/text.h"
#include "scenario/load/scene.h"
#include "scenario/model/idle.h"

static void check_no_when_scene(const Loader *loader, const LoadingScenario *loading,
                                const Reader *reader, RefList refs, const char *key) {
    for (size_t i = 0; i < refs.count; i++) {
        const Ref *ref = &refs.items[i];
        const LoadingScenario *owner =
            ref->scenario == NO_SCENE ? loading : loader->scenarios.items[ref->scenario];
        if (ref->scene != NO_SCENE && owner->scenario.scenes[ref->scene].extras->when.count > 0)
            READER_ERROR(reader, ref->name, "'%s' is a 'when' scene, so '%s' cannot name it",
                         ref->name->text, key);
    }
}

/* A plugin's `when` scene may lack its targets only while nothing names it. */
static void check_not_idle(const Loader *loader, const LoadingScenario *loading,
                           const Reader *reader, RefList refs) {
    for (size_t i = 0; i < refs.count; i++) {
        const Ref *ref = &refs.items[i];
        const LoadingScenario *owner =
            ref->scenario == NO_SCENE ? loading : loader->scenarios.items[ref->scenario];
        const Scene *scene = ref->scene == NO_SCENE ? NULL : &owner->scenario.scenes[ref->scene];
        if (scene && !owner->incomplete && scene_is_idle_assertion(scene))
            READER_ERROR(reader, ref->name,
                         "'%s' is a 'when' scene of the plugin '%s', and no scene that it follows "
                         "is in the scenario",
                         ref->name->text, scene->library->plugin->name);
    }
}

static void check_no_idle_needs(const Loader *loader, const LoadingScenario *loading,
                                const Reader *reader, const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    check_not_idle(loader, loading, reader, scene->depends_on);
    check_not_idle(loader, loading, reader, extras->when);
    check_not_idle(loader, loading, reader, extras->closed_by);
    if (extras->reuse)
        check_not_idle(loader, loading, reader, extras->reuse->check);
    for (size_t i = 0; i < extras->chain_count; i++)
        check_not_idle(loader, loading, reader, extras->chains[i]);
}

static void note_provider(Map *providers, NameList fixtures, Scene *scene) {
    for (size_t i = 0; i < fixtures.count; i++)
        *map_slot(providers, fixtures.items[i]->text) = scene;
}

static void note_fixtures(Map *providers, Scene *scene) {
    note_provider(providers, scene->extras->fixtures_setup, scene);
    note_provider(providers, scene->extras->fixtures_cleanup, scene);
}

static void warn_of_unknown_fixture(const Reader *reader, const Map *providers, const Value *name) {
    Suggestion suggestion = {.wanted = name->text};
    size_t candidates = reader_suggestion_budget(reader, providers->capacity);
    for (size_t i = 0; i < candidates; i++)
        if (providers->entries[i].key)
            suggestion_consider(&suggestion, providers->entries[i].key);
    READER_WARNING(reader, name, "no scene sets up or cleans up the fixture '%s'%s", name->text,
                   reader_hint(reader, suggestion.best));
}

static void check_fixtures(const LoadingScenario *loading, const Reader *reader, Map *providers,
                           Scene *scene) {
    /* This makes the scene the latest provider of its own fixtures. */
    note_fixtures(providers, scene);
    for (size_t i = 0; i < scene->fixtures_required.count; i++) {
        const Value *name = scene->fixtures_required.items[i];
        const Scene *provider = map_get(providers, name->text);
        if (provider == scene)
            READER_ERROR(reader, name,
                         "'%s' requires the fixture '%s', which it sets up or cleans up",
                         scene->name, name->text);
        else if (!provider && !loading->incomplete)
            warn_of_unknown_fixture(reader, providers, name);
    }
}

/* The ways in which a scenario's scenes name one fixture. */
enum { IS_REQUIRED = 1, IS_SET_UP = 2, IS_CLEANED_UP = 4 };

static void note_uses(Map *uses, NameList fixtures, size_t use) {
    for (size_t i = 0; i < fixtures.count; i++) {
        void **slot = map_slot(uses, fixtures.items[i]->text);
        *slot = map_number((size_t)*slot | use);
    }
}

/* A name that is used in no other way is taken for a slip if a similar fixture lacks only this
 * `use`. One that lacks both has had its warning where it is required. */
static void warn_of_misspelt(const Reader *reader, const Map *uses, NameList fixtures, size_t use) {
    size_t others = (IS_REQUIRED | IS_SET_UP | IS_CLEANED_UP) & ~use;
    for (size_t at = 0; at < fixtures.count; at++) {
        const Value *name = fixtures.items[at];
        if ((size_t)map_get(uses, name->text) != use)
            continue;
        Suggestion suggestion = {.wanted = name->text};
        size_t candidates = reader_suggestion_budget(reader, uses->capacity);
        for (size_t i = 0; i < candidates; i++) {
            const MapEntry *entry = &uses->entries[i];
            if (!entry->key || (size_t)entry->value != others)
                continue;
            if (text_same_key(entry->key, name->text))
                suggestion = (Suggestion){name->text, entry->key, 0};
            suggestion_consider(&suggestion, entry->key);
        }
        if (suggestion.best)
            READER_WARNING(reader, name, "no scene requires the fixture '%s', and none %s '%s'%s",
                           name->text, use == IS_SET_UP ? "sets up" : "cleans up", suggestion.best,
                           reader_hint(reader, suggestion.best));
    }
}

static void check_fixture_spelling(const Scenario *scenario, Reader *reader) {
    Map uses = {0};
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        note_uses(&uses, scene->fixtures_required, IS_REQUIRED);
        note_uses(&uses, scene->extras->fixtures_setup, IS_SET_UP);
        note_uses(&uses, scene->extras->fixtures_cleanup, IS_CLEANED_UP);
    }
    bool lacks_half = false;
    for (size_t i = 0; i < uses.capacity; i++) {
        size_t use = uses.entries[i].key ? (size_t)uses.entries[i].value : 0;
        lacks_half |= use == (IS_REQUIRED | IS_SET_UP) || use == (IS_REQUIRED | IS_CLEANED_UP);
    }
    for (size_t i = 0; lacks_half && i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        if (scene_repeats_previous(scenario, i))
            continue;
        reader->source = scene->library->source;
        warn_of_misspelt(reader, &uses, scene->extras->fixtures_setup, IS_SET_UP);
        warn_of_misspelt(reader, &uses, scene->extras->fixtures_cleanup, IS_CLEANED_UP);
    }
    map_free(&uses);
}

void rules_check(const Loader *loader, const LoadingScenario *loading) {
    const Scenario *scenario = &loading->scenario;
    Reader reader = loader_reader(loader, scenario->library->source);
    Map providers = {0};
    check_no_when_scene(loader, loading, &reader, scenario->depends_on, "depends_on");
    check_not_idle(loader, loading, &reader, scenario->depends_on);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        check_not_idle(loader, loading, &reader, scenario->stages[stage]);
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (!scene_repeats_previous(scenario, i))
            note_fixtures(&providers, &scenario->scenes[i]);
    for (size_t i = 0; i < scenario->scene_count; i++) {
        Scene *scene = &scenario->scenes[i];
        if (scene_repeats_previous(scenario, i))
            continue;
        reader.source = scene->library->source;
        check_no_when_scene(loader, loading, &reader, scene->depends_on, "depends_on");
        check_no_when_scene(loader, loading, &reader, scene->extras->when, "when");
        check_no_idle_needs(loader, loading, &reader, scene);
        check_fixtures(loading, &reader, &providers, scene);
    }
    if (providers.count && !loading->incomplete)
        check_fixture_spelling(scenario, &reader);
    map_free(&providers);
}
