#include "plan/select/shuffle.h"

typedef struct ShuffleKey {
    uint64_t hash;
    int32_t scene;
} ShuffleKey;

/* The output function of SplitMix64. */
static uint64_t mix(uint64_t bits) {
    bits += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static uint64_t mix_text(uint64_t bits, const char *text) {
    for (; *text; text++)
        bits = mix(bits ^ (unsigned char)*text);
    return mix(bits);
}

static int compare_keys(const void *left, const void *right) {
    const ShuffleKey *first = left;
    const ShuffleKey *second = right;
    if (first->hash != second->hash)
        return first->hash < second->hash ? -1 : 1;
    return first->scene - second->scene;
}

static void shuffle(const Scenario *scenario, IndexVec *tests, int64_t seed) {
    uint64_t salt = mix_text(mix((uint64_t)seed), scenario->name);
    ShuffleKey *keys = xcalloc(tests->count, sizeof(ShuffleKey));
    for (size_t i = 0; i < tests->count; i++)
        keys[i] =
            (ShuffleKey){mix_text(salt, scenario->scenes[tests->items[i]].name), tests->items[i]};
    qsort(keys, tests->count, sizeof(ShuffleKey), compare_keys);
    for (size_t i = 0; i < tests->count; i++)
        tests->items[i] = keys[i].scene;
    free(keys);
}

/* In the draft that orders the scenarios, which has no library, each scene stands for one. */
static bool goes_first(const Draft *draft, int32_t scene) {
    const Selection *selection = draft->planner->selection;
    if (draft->scenario->library)
        return selection->goes_first(selection->first_context, draft->scenario,
                                     &draft->scenario->scenes[scene]);
    const Draft *inner = &draft->planner->drafts[scene];
    for (size_t i = 0; i < inner->lists[STAGE_MAIN].count; i++)
        if (goes_first(inner, inner->lists[STAGE_MAIN].items[i]))
            return true;
    return false;
}

static void bring_forward(const Draft *draft, IndexVec *tests) {
    IndexVec later = {0};
    size_t count = 0;
    for (size_t i = 0; i < tests->count; i++)
        if (goes_first(draft, tests->items[i]))
            tests->items[count++] = tests->items[i];
        else
            VEC_PUSH(later, tests->items[i]);
    for (size_t i = 0; i < later.count; i++)
        tests->items[count++] = later.items[i];
    VEC_FREE(later);
}

void draft_shuffle(Draft *draft) {
    const Selection *selection = draft->planner->selection;
    IndexVec *tests = &draft->lists[STAGE_MAIN];
    if (selection->pick_count)
        return;
    if (selection->shuffles)
        shuffle(draft->scenario, tests, selection->seed);
    for (size_t i = 0; selection->reverses && i < tests->count / 2; i++) {
        int32_t first = tests->items[i];
        tests->items[i] = tests->items[tests->count - 1 - i];
        tests->items[tests->count - 1 - i] = first;
    }
    if (selection->goes_first && draft->mode != MODE_PASSTHROUGH)
        bring_forward(draft, tests);
}

void scenarios_order_as_picked(const Selection *selection, IndexVec *scenarios) {
    if (!selection->pick_count)
        return;
    ShuffleKey *keys = xcalloc(scenarios->count, sizeof(ShuffleKey));
    for (size_t i = 0; i < scenarios->count; i++)
        keys[i].scene = (int32_t)i;
    for (size_t i = 0; i < selection->pick_count; i++)
        keys[selection->picks[i].scenario].hash = i + 1;
    qsort(keys, scenarios->count, sizeof(ShuffleKey), compare_keys);
    for (size_t i = 0; i < scenarios->count; i++)
        scenarios->items[i] = keys[i].scene;
    free(keys);
}
