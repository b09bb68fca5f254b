#include "run/debt.h"

#include "plan/needs.h"
#include "run/events.h"

/* A process that left the service's group may hold the log open for ever. */
#define KEEPER_PATIENCE (200 * MILLISECOND)

static Debt *debt_new(Run *run, const Call *call) {
    Debt *debt = ARENA_NEW(&run->arena, Debt);
    debt->opener = *call;
    debt->older_in_run = run->debts;
    run->debts = debt;
    return debt;
}

Resource *debt_add_resource(Run *run, const Call *call, Debt **debt, Resource resource) {
    if (!*debt)
        *debt = debt_new(run, call);
    resource.older = (*debt)->resources;
    (*debt)->resources = arena_copy(&run->arena, &resource, sizeof resource);
    return (*debt)->resources;
}

static void file_by_closer(Run *run, Debt *debt, int32_t closer) {
    Play *play = debt->opener.play;
    if (!play->by_closer)
        play->by_closer = ARENA_ARRAY(&run->arena, Debt *, play->scenario->scene_count);
    debt->closer = play_scene(play, closer);
    debt->older_by_closer = play->by_closer[closer];
    play->by_closer[closer] = debt;
}

void debt_open(Run *run, const Call *call, Debt *debt, const Scope *visible) {
    int32_t closer = call->leaves_closer ? NO_SCENE : scene_closer(call->scene);
    if (!debt && closer == NO_SCENE)
        return;
    debt = debt ? debt : debt_new(run, call);
    debt->has_captures = visible != call->visible;
    debt->opener.visible = visible;
    if (closer != NO_SCENE)
        file_by_closer(run, debt, closer);
    if (call->own_debts) {
        debt->older = call->own_debts->newest;
        call->own_debts->newest = debt;
    }
}

/* Whether the debt is closed in the node's stage and unit, or is a test's and has no stage. */
static bool can_stand_in(const Node *node, const Debt *debt) {
    const Call *opener = &debt->opener;
    if (!debt->closer || !opener->own_debts || !opener->own_debts->node)
        return false;
    if (opener->role == ROLE_TEST)
        return node->stage != STAGE_AFTER_EACH || node->test == opener->node->test;
    const Node *closing = opener->own_debts->node;
    return node->role == ROLE_HOOK && closing->stage == node->stage && closing->test == node->test;
}

static Debt *next_for_stand_in(const Node *node, Debt *debt) {
    while (debt && !can_stand_in(node, debt))
        debt = debt->older_by_closer;
    return debt;
}

Debt *debt_find_for_stand_in(const Play *play, const Node *node) {
    if (!play->by_closer)
        return NULL;
    Debt **newest = &play->by_closer[node->scene];
    while (*newest && !(*newest)->closer)
        *newest = (*newest)->older_by_closer;
    return next_for_stand_in(node, *newest);
}

void debt_pay_by_stand_in(const Play *play, const Node *node) {
    Debt *newest = debt_find_for_stand_in(play, node);
    for (Debt *debt = newest; debt; debt = next_for_stand_in(node, debt->older_by_closer))
        if (debt == newest || !debt->has_captures)
            debt->closer = NULL;
}

void debts_list_abandoned(Run *run) {
    for (const Debt *debt = run->debts; debt; debt = debt->older_in_run) {
        const char *name = debt->opener.scene->name;
        if (debt->closer)
            events_notice(run, true, "'%s' is still open: '%s' has not closed it", name,
                          debt->closer->name);
        for (const Resource *resource = debt->resources; resource; resource = resource->older)
            events_notice(run, true, "'%s' is still open: its service runs as process %d", name,
                          (int)resource->group.leader);
    }
}

bool resource_log_has_ended(Loop *loop, const Resource *resource, Micros service_ended) {
    return !resource->keeper || loop_has_ended(loop, resource->keeper, NULL) ||
           loop_has_reached(loop, service_ended + KEEPER_PATIENCE);
}
