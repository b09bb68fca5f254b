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

void draft_shuffle(Draft *draft) {
    const Selection *selection = draft->planner->selection;
    IndexVec *tests = &draft->lists[STAGE_MAIN];
    if (selection->shuffles)
        shuffle(draft->scenario, tests, selection->seed);
    for (size_t i = 0; selection->reverses && i < tests->count / 2; i++) {
        int32_t first = tests->items[i];
        tests->items[i] = tests->items[tests->count - 1 - i];
        tests->items[tests->count - 1 - i] = first;
    }
}
