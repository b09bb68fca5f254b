#include "plan/order/sort.h"

#include "plan/graph/constraints.h"
#include "plan/order/sorter.h"

#include <assert.h>

static void place_needs_of(Sorter *sorter, int32_t vertex) {
    FOR_GROUP (at, sorter->draft->links_from, vertex) {
        sorter_place(sorter, draft_link_at(sorter->draft, at)->to);
    }
}

/* Stages in running order, and a test before its `when` scenes. */
static void place_needs_of_later_stages(Sorter *sorter) {
    const Draft *draft = sorter->draft;
    for (Stage stage = sorter->stage + 1; stage < STAGE_COUNT; stage++) {
        for (size_t i = 0; i < draft->order[stage].count; i++) {
            const Vertex *vertex = &draft->vertices.items[draft->order[stage].items[i]];
            place_needs_of(sorter, draft->order[stage].items[i]);
            if (vertex->part != PART_TEST)
                continue;
            FOR_GROUP (at, draft->whens, vertex->scene) {
                place_needs_of(sorter, draft_find(draft, draft->whens.items[at], PART_WHEN));
            }
        }
    }
}

static void place_the_rest(Sorter *sorter) {
    for (size_t i = 0; i < sorter->draft->vertices.count; i++)
        sorter_place(sorter, (int32_t)i);
}

/* What was pulled in opens before_all, and waits for a listed scene only if it depends on it.
 * Listed scenes get the odd ranks, and the others the even rank after the last that they need. */
static void move_pulled_scenes_forward(Sorter *sorter) {
    int32_t *ranks = indices_new(sorter->placed.count);
    int32_t listed = 0;
    for (size_t i = 0; i < sorter->placed.count; i++) {
        int32_t vertex = sorter->placed.items[i];
        if (sorter->draft->vertices.items[vertex].listed)
            ranks[i] = 2 * listed++ + 1;
        else
            ranks[i] = (sorter_highest_before(sorter, vertex, ranks) + 1) / 2 * 2;
    }
    if (listed)
        sorter_reorder(sorter, ranks, 2 * (size_t)listed + 1);
    free(ranks);
}

static Rank rank_at(const Sorter *sorter, size_t position) {
    return order_rank(draft_scene(sorter->draft, sorter->placed.items[position]));
}

/* What a first scene waits for is first too, and what waits for a last one is last. */
static int32_t *spread_ranks(const Sorter *sorter) {
    int32_t *ranks = indices_new(sorter->placed.count);
    for (size_t i = sorter->placed.count; i-- > 0;) {
        if (ranks[i] != RANK_FIRST)
            ranks[i] = (int32_t)rank_at(sorter, i);
        FOR_GROUP (at, sorter->draft->links_from, sorter->placed.items[i]) {
            if (ranks[i] == RANK_FIRST && sorter_awaited(sorter, at) >= 0)
                ranks[sorter_awaited(sorter, at)] = RANK_FIRST;
        }
    }
    for (size_t i = 0; i < sorter->placed.count; i++)
        if (sorter_highest_before(sorter, sorter->placed.items[i], ranks) == RANK_LAST)
            ranks[i] = RANK_LAST;
    return ranks;
}

/* The last scenes, divided so that `after_all_success: true` sees as much as it can. */
enum { RANK_AWAITED_SUCCESS = RANK_LAST + 1, RANK_VERY_LAST, DIVIDED_RANK_COUNT };

/* A *follower* is last only because it waits for a last scene. The followers, with what they wait
 * for, go ahead of each `after_all_success: true` scene that they do not wait for. */
static void put_followers_before_success(const Sorter *sorter, int32_t *ranks) {
    size_t count = sorter->placed.count;
    int32_t *needs_success = xcalloc(count, sizeof(int32_t)); /* by position, directly or not */
    bool has_met_one = false;
    for (size_t i = 0; i < count; i++) {
        int32_t vertex = sorter->placed.items[i];
        needs_success[i] = order_needs_success(draft_scene(sorter->draft, vertex)) ||
                           sorter_highest_before(sorter, vertex, needs_success);
        if (ranks[i] != RANK_LAST)
            continue;
        has_met_one |= needs_success[i] != 0;
        if (rank_at(sorter, i) != RANK_LAST && !draft_floats(sorter->draft, vertex))
            ranks[i] = needs_success[i] ? RANK_AWAITED_SUCCESS : RANK_LAST;
        else if (has_met_one)
            ranks[i] = RANK_VERY_LAST;
    }
    for (size_t i = count; i-- > 0;) {
        FOR_GROUP (at, sorter->draft->links_from, sorter->placed.items[i]) {
            int32_t awaited = sorter_awaited(sorter, at);
            if (awaited >= 0 && ranks[awaited] > ranks[i])
                ranks[awaited] = ranks[i];
        }
    }
    free(needs_success);
}

/* Afterwards all is placed anew, so that a fixture's set-up moves with its first user. */
static void move_first_and_last(Sorter *sorter) {
    size_t plain = 0;
    while (plain < sorter->placed.count && rank_at(sorter, plain) == RANK_ANY)
        plain++;
    if (plain == sorter->placed.count || sorter->draft->mode == MODE_PASSTHROUGH)
        return;
    int32_t *ranks = spread_ranks(sorter);
    put_followers_before_success(sorter, ranks);
    sorter_reorder(sorter, ranks, DIVIDED_RANK_COUNT);
    free(ranks);
    IndexVec order = sorter_unplace(sorter);
    for (size_t i = 0; i < order.count; i++)
        if (sorter->stage != STAGE_MAIN || !draft_floats(sorter->draft, order.items[i]) ||
            order_rank(draft_scene(sorter->draft, order.items[i])) != RANK_ANY)
            sorter_place(sorter, order.items[i]);
    for (size_t i = 0; i < order.count; i++)
        sorter_place(sorter, order.items[i]);
    VEC_FREE(order);
}

/* A fixture's clean-up follows the last scene that it waits for at once, and its set-up comes
 * just before the first that waits for it. Each takes that scene's rank. */
static void move_fixtures_to_their_users(Sorter *sorter) {
    const Draft *draft = sorter->draft;
    size_t count = sorter->placed.count;
    int32_t *ranks = indices_new(count);
    int32_t *latest =
        indices_new(count); /* by position: the lowest rank among the vertex's waiters */
    for (size_t i = 0; i < count; i++) {
        int32_t vertex = sorter->placed.items[i];
        bool moves = draft_floats(draft, vertex) && rank_at(sorter, i) == RANK_ANY;
        ranks[i] = moves ? sorter_highest_before(sorter, vertex, ranks) : (int32_t)i + 1;
        latest[i] = moves && draft->vertices.items[vertex].part == PART_SETUP ? INT32_MAX : -1;
    }
    for (size_t i = count; i-- > 0;) {
        if (latest[i] >= 0 && latest[i] != INT32_MAX)
            ranks[i] = latest[i];
        FOR_GROUP (at, draft->links_from, sorter->placed.items[i]) {
            int32_t awaited = sorter_awaited(sorter, at);
            if (awaited >= 0 && latest[awaited] > ranks[i])
                latest[awaited] = ranks[i];
        }
    }
    sorter_reorder(sorter, ranks, count + 1);
    free(ranks);
    free(latest);
}

static void sort_stage(Draft *draft, Stage stage) {
    Sorter sorter = {.draft = draft, .stage = stage, .target = NO_SCENE};
    for (size_t i = 0; i < draft->order[stage].count; i++)
        sorter_place(&sorter, draft->order[stage].items[i]);
    if (stage == STAGE_BEFORE_ALL)
        place_needs_of_later_stages(&sorter);
    place_the_rest(&sorter);
    if (stage == STAGE_BEFORE_ALL)
        move_pulled_scenes_forward(&sorter);
    move_first_and_last(&sorter);
    if (stage == STAGE_MAIN && draft->fixtures.names.count)
        move_fixtures_to_their_users(&sorter);
    assert(sorter_respects_links(&sorter));
    VEC_FREE(draft->order[stage]);
    VEC_FREE(sorter.path);
    draft->order[stage] = sorter.placed;
}

static void sort_whens(Draft *draft, int32_t target) {
    int32_t *scenes = draft->whens.items + draft->whens.starts[target];
    if (draft->whens.starts[target + 1] - draft->whens.starts[target] < 2)
        return;
    Sorter sorter = {.draft = draft, .stage = STAGE_MAIN, .target = target};
    FOR_GROUP (at, draft->whens, target) {
        sorter_place(&sorter, draft_find(draft, draft->whens.items[at], PART_WHEN));
    }
    move_first_and_last(&sorter);
    assert(sorter_respects_links(&sorter));
    IndexVec order = sorter_unplace(&sorter);
    for (size_t i = 0; i < order.count; i++)
        scenes[i] = draft->vertices.items[order.items[i]].scene;
    VEC_FREE(order);
    VEC_FREE(sorter.path);
}

/* Moves each vertex's fixture links last, so that its other needs precede the fixtures' set-up. */
static void put_fixture_links_last(Draft *draft) {
    IndexVec last = {0};
    for (size_t vertex = 0; vertex < draft->vertices.count; vertex++) {
        int32_t *next = draft->links_from.items + draft->links_from.starts[vertex];
        last.count = 0;
        FOR_GROUP (at, draft->links_from, vertex) {
            if (draft_link_at(draft, at)->kind == EDGE_FIXTURE)
                VEC_PUSH(last, draft->links_from.items[at]);
            else
                *next++ = draft->links_from.items[at];
        }
        for (size_t i = 0; i < last.count; i++)
            *next++ = last.items[i];
    }
    VEC_FREE(last);
}

/* before_all comes last, because it follows the order of the scenes that need it. */
void draft_sort(Draft *draft) {
    draft_index_links(draft);
    if (draft->fixtures.names.count)
        put_fixture_links_last(draft);
    for (size_t i = 0; i < draft->order[STAGE_MAIN].count; i++)
        sort_whens(draft, draft->vertices.items[draft->order[STAGE_MAIN].items[i]].scene);
    for (int stage = STAGE_COUNT - 1; stage >= 0; stage--)
        sort_stage(draft, (Stage)stage);
}
