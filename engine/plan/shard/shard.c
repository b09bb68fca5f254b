/* Deals the groups of tests to the shards: the heaviest first, each to the lightest shard. Only
 * names, the files' order and whole numbers decide the deal, so every machine deals alike. */
#include "plan/shard/shard.h"

#include "base/map.h"
#include "plan/shard/ties.h"

#include <inttypes.h>
#include <string.h>

/* A group of tests, or a shard. */
typedef struct Load {
    uint64_t weight;
    int32_t index;
} Load;

typedef struct Split {
    Planner *planner;
    Ties ties;
    int32_t *place; /* by group of the ties: its index in `groups`, in order of first tests */
    VEC(Load) groups;
    int32_t *shard_of; /* by that index, from 0 */
} Split;

static int32_t *place_of_test(const Split *split, const Draft *draft, int32_t scene) {
    return &split->place[split->ties.group[split->ties.first[draft->index] + scene]];
}

/* Negative if the duration is not known. */
static Micros duration_of(const Draft *draft, int32_t scene) {
    const Shard *shard = &draft->planner->selection->shard;
    if (!shard->duration_of)
        return -1;
    return shard->duration_of(shard->context, draft->scenario, &draft->scenario->scenes[scene]);
}

static uint64_t mean_duration(const Planner *planner) {
    uint64_t total = 0;
    uint64_t known = 0;
    for (size_t i = 0; i < planner->plan->suite->count; i++) {
        const Draft *draft = &planner->drafts[i];
        for (size_t test = 0; test < draft->lists[STAGE_MAIN].count; test++) {
            Micros duration = duration_of(draft, draft->lists[STAGE_MAIN].items[test]);
            total += duration < 0 ? 0 : (uint64_t)duration;
            known += duration >= 0;
        }
    }
    return known ? total / known : 0;
}

static void weigh_tests(Split *split, const Draft *draft, uint64_t mean) {
    for (size_t i = 0; i < draft->lists[STAGE_MAIN].count; i++) {
        int32_t scene = draft->lists[STAGE_MAIN].items[i];
        int32_t *place = place_of_test(split, draft, scene);
        if (*place < 0) {
            *place = (int32_t)split->groups.count;
            VEC_PUSH(split->groups, (Load){.index = *place});
        }
        Micros duration = duration_of(draft, scene);
        if (!draft_skip(draft, scene))
            split->groups.items[*place].weight += 1 + (duration < 0 ? mean : (uint64_t)duration);
    }
}

static int heaviest_first(const void *left, const void *right) {
    const Load *first = left;
    const Load *second = right;
    if (first->weight != second->weight)
        return first->weight > second->weight ? -1 : 1;
    return first->index - second->index;
}

static bool is_lighter(Load left, Load right) {
    return left.weight != right.weight ? left.weight < right.weight : left.index < right.index;
}

/* Restores a heap, lightest on top, whose top has grown. */
static void sink_top(Load *heap, size_t count) {
    Load sinking = heap[0];
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && is_lighter(heap[child + 1], heap[child]);
        if (!is_lighter(heap[child], sinking))
            break;
        heap[at] = heap[child];
    }
    heap[at] = sinking;
}

static void deal(Split *split) {
    size_t count = (size_t)split->planner->selection->shard.count;
    count = count < split->groups.count ? count : split->groups.count;
    split->shard_of = indices_new(split->groups.count);
    if (!count)
        return;
    Load *shards = xcalloc(count, sizeof(Load));
    for (size_t i = 0; i < count; i++)
        shards[i].index = (int32_t)i;
    qsort(split->groups.items, split->groups.count, sizeof(Load), heaviest_first);
    for (size_t i = 0; i < split->groups.count; i++) {
        split->shard_of[split->groups.items[i].index] = shards[0].index;
        shards[0].weight += split->groups.items[i].weight;
        sink_top(shards, count);
    }
    free(shards);
}

/* The digest tells mistakes apart, and is no defence against a forged report. */
static uint64_t digest_add(uint64_t digest, const char *name, int32_t number) {
    digest = (digest ^ hash_bytes(name, strlen(name))) * 0x9e3779b97f4a7c15U;
    return (digest ^ (digest >> 32)) + (uint64_t)number;
}

/* Definitions stay out of the digest: generated files hold the paths of their machine. */
static uint64_t digest_scenario(const Split *split, const Draft *draft, uint64_t digest) {
    const Scene *scenes = draft->scenario->scenes;
    const uint8_t *marks = split->ties.marks + split->ties.first[draft->index];
    digest = digest_add(digest, draft->scenario->name, (int32_t)draft->mode);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        for (size_t i = 0; i < draft->lists[stage].count; i++) {
            int32_t scene = draft->lists[stage].items[i];
            digest = digest_add(digest, scenes[scene].name, (int32_t)stage);
            if (stage == STAGE_MAIN)
                digest =
                    digest_add(digest, "", split->shard_of[*place_of_test(split, draft, scene)]);
        }
    }
    for (int32_t scene = 0; (size_t)scene < draft->scenario->scene_count; scene++)
        if (marks[scene] & TIE_PLANNED)
            digest = digest_add(digest, scenes[scene].name, draft_skip(draft, scene) != NULL);
    return digest;
}

static void keep_own_tests(const Split *split, Draft *draft) {
    IndexVec *tests = &draft->lists[STAGE_MAIN];
    int32_t own = split->planner->selection->shard.index - 1;
    size_t kept = 0;
    for (size_t i = 0; i < tests->count; i++)
        if (split->shard_of[*place_of_test(split, draft, tests->items[i])] == own)
            tests->items[kept++] = tests->items[i];
    tests->count = kept;
}

/* Says why the shard is empty, if it would have had a test but for the ties. */
static void note_ties(const Split *split) {
    const Planner *planner = split->planner;
    const Ties *ties = &split->ties;
    const Shard *shard = &planner->selection->shard;
    size_t test_count = 0;
    for (size_t i = 0; i < planner->plan->suite->count; i++)
        test_count += planner->drafts[i].lists[STAGE_MAIN].count;
    bool is_due_to_ties =
        (size_t)shard->index > split->groups.count && (size_t)shard->index <= test_count;
    if (!is_due_to_ties || ties->largest.test_count < 2)
        return;
    Place place = {0};
    const char *needer = ties_describe(ties, planner, ties->largest.needer, &place);
    diagnose(planner->diagnostics, SEVERITY_NOTE, place,
             "shard %d/%d is empty, since %d of the %zu tests must run in one shard: %s is tied to "
             "%s by %s",
             shard->index, shard->count, ties->largest.test_count, test_count, needer,
             ties_describe(ties, planner, ties->largest.needed, NULL), ties->largest.key);
}

void drafts_shard(Planner *planner) {
    const Selection *selection = planner->selection;
    Plan *plan = planner->plan;
    Split split = {.planner = planner, .ties = ties_find(planner)};
    split.place = indices_new(split.ties.count);
    uint64_t mean = mean_duration(planner);
    for (size_t i = 0; i < plan->suite->count; i++)
        weigh_tests(&split, &planner->drafts[i], mean);
    deal(&split);
    note_ties(&split);
    uint64_t digest =
        digest_add((uint64_t)selection->shard.count, "", selection->repeat ? selection->repeat : 1);
    for (size_t i = 0; i < plan->suite->count; i++) {
        digest = digest_scenario(&split, &planner->drafts[i], digest);
        keep_own_tests(&split, &planner->drafts[i]);
    }
    plan->digest = arena_format(&plan->arena, "%016" PRIx64, digest);
    ties_free(&split.ties);
    free(split.place);
    free(split.shard_of);
    VEC_FREE(split.groups);
}
