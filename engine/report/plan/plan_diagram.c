#include "report/plan/plan_diagram.h"

#include "plan/needs.h"

enum { NO_BOX = -1 };

/* A scenario's part of the diagram. One that is not in the plan is all zeroes. */
typedef struct Part {
    Diagram *diagram;
    const Outline *outline;
    Cluster *cluster;
    int32_t *box_of; /* by scene and stage */
    int32_t whole;   /* the box that stands for the scenario, once an arrow needs it */
    Map fixtures;    /* name → box + 1 */
} Part;

static int32_t add_box(Part *part, size_t group, Box box) {
    int32_t index = (int32_t)part->diagram->boxes.count;
    VEC_PUSH(part->diagram->boxes, box);
    VEC_PUSH(part->cluster->groups[group], index);
    return index;
}

static void add_arrow(Part *part, Arrow arrow) {
    if (arrow.from != NO_BOX && arrow.to != NO_BOX)
        VEC_PUSH(part->diagram->arrows, arrow);
}

static int32_t *slot_of(const Part *part, int32_t scene, int stage) {
    return &part->box_of[(size_t)scene * STAGE_COUNT + (size_t)stage];
}

static const char *note_of(Part *part, const OutlineEntry *entry) {
    const Order *order = entry->scene->extras->order;
    if (entry->skip)
        return arena_format(&part->diagram->arena, "skipped: %s", entry->skip);
    if (!order || part->outline->mode == MODE_PASSTHROUGH)
        return NULL;
    if (order->last_on_success)
        return "last, if nothing failed";
    if (order->last)
        return "last";
    return order->first ? "first" : NULL;
}

/* A scene has one box a stage, however many tests it follows or openers it closes. */
static void add_entry(Part *part, Stage stage, const OutlineEntry *entry) {
    Box box = {.kind = entry->role == ROLE_TEST ? BOX_TEST : BOX_SCENE,
               .name = entry->scene->name,
               .note = note_of(part, entry),
               .scene = entry->scene,
               .stage = stage,
               .is_skipped = entry->skip != NULL};
    int32_t *slot = slot_of(part, (int32_t)(entry->scene - part->outline->scenario->scenes), stage);
    if (*slot == NO_BOX || part->outline->mode == MODE_PASSTHROUGH)
        *slot = add_box(part, stage, box);
    else if (!box.is_skipped)
        part->diagram->boxes.items[*slot] = box;
}

/* The planned run of the scene that is nearest before `stage`, or else after it. */
static int32_t find_planned(const Part *part, int32_t scene, Stage stage) {
    static const Stage nearest[STAGE_COUNT][STAGE_COUNT] = {
        {STAGE_BEFORE_ALL, STAGE_BEFORE_EACH, STAGE_MAIN, STAGE_AFTER_EACH, STAGE_AFTER_ALL},
        {STAGE_BEFORE_EACH, STAGE_BEFORE_ALL, STAGE_MAIN, STAGE_AFTER_EACH, STAGE_AFTER_ALL},
        {STAGE_MAIN, STAGE_BEFORE_EACH, STAGE_BEFORE_ALL, STAGE_AFTER_EACH, STAGE_AFTER_ALL},
        {STAGE_AFTER_EACH, STAGE_MAIN, STAGE_BEFORE_EACH, STAGE_BEFORE_ALL, STAGE_AFTER_ALL},
        {STAGE_AFTER_ALL, STAGE_MAIN, STAGE_BEFORE_ALL, STAGE_AFTER_EACH, STAGE_BEFORE_EACH}};
    for (size_t i = 0; i < STAGE_COUNT; i++) {
        int32_t box = *slot_of(part, scene, nearest[stage][i]);
        if (box != NO_BOX && !part->diagram->boxes.items[box].is_on_demand)
            return box;
    }
    return NO_BOX;
}

static int32_t find_or_demand(Part *part, int32_t index, Stage stage) {
    const Scene *scene = &part->outline->scenario->scenes[index];
    const char *disabled = scene->extras->disabled;
    int32_t *slot = slot_of(part, index, stage);
    if (*slot == NO_BOX)
        *slot = add_box(part, stage,
                        (Box){.kind = BOX_SCENE,
                              .name = scene->name,
                              .note = disabled ? "skipped: disabled" : NULL,
                              .scene = scene,
                              .stage = stage,
                              .is_skipped = disabled != NULL,
                              .is_on_demand = true});
    return *slot;
}

/* The same, but what an on-demand scene names is added if the plan lacks it. */
static int32_t find_for(Part *part, const Box *user, int32_t scene, Stage stage) {
    int32_t box = find_planned(part, scene, stage);
    return box == NO_BOX && user->is_on_demand ? find_or_demand(part, scene, stage) : box;
}

static int32_t whole_of(Part *part) {
    if (part->whole == NO_BOX)
        part->whole =
            add_box(part, OUTSIDE_STAGES, (Box){.kind = BOX_SCENARIO, .name = "whole scenario"});
    return part->whole;
}

static int32_t find_foreign(Part *parts, Ref ref) {
    if (ref.scenario == NO_SCENE || !parts[ref.scenario].outline)
        return NO_BOX;
    Part *part = &parts[ref.scenario];
    return ref.scene == NO_SCENE ? whole_of(part) : find_planned(part, ref.scene, STAGE_MAIN);
}

/* A fixture has a box, so that its providers and users are not joined pair by pair. */
static void link_fixtures(Part *part, int32_t box, NameList names, const char *key, bool provides) {
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i]->text;
        void **slot = map_slot(&part->fixtures, name);
        if (!*slot)
            *slot = map_number(1 + (size_t)add_box(part, OUTSIDE_STAGES,
                                                   (Box){.kind = BOX_FIXTURE, .name = name}));
        int32_t fixture = (int32_t)((intptr_t)*slot - 1);
        add_arrow(part,
                  provides ? (Arrow){box, fixture, key, false} : (Arrow){fixture, box, key, false});
    }
}

static Arrow order_arrow(OrderKind kind, int32_t owner, int32_t named) {
    return kind == ORDER_BEFORE ? (Arrow){owner, named, order_kind_name(kind), true}
                                : (Arrow){named, owner, order_kind_name(kind), true};
}

/* Boxes are numbered in running order, so a constraint that points back was ignored. */
static void link_order(Part *part, int32_t index, const Box *box) {
    const Order *order = box->scene->extras->order;
    for (OrderKind kind = 0; order && kind < ORDER_KIND_COUNT; kind++) {
        for (size_t i = 0; i < order->named[kind].count; i++) {
            int32_t named = find_planned(part, order->named[kind].items[i].scene, box->stage);
            Arrow arrow = order_arrow(kind, index, named);
            if (arrow.from < arrow.to)
                add_arrow(part, arrow);
        }
    }
}

static void link_preparation(Part *part, int32_t index, const Box *box) {
    const SceneExtras *extras = box->scene->extras;
    for (size_t i = 0; i < extras->chain_count; i++) {
        RefList chain = extras->chains[i];
        const char *label = arena_format(&part->diagram->arena, "chain %zu", i + 1);
        int32_t previous = NO_BOX;
        for (size_t at = 0; at < chain.count; at++) {
            int32_t member = find_or_demand(part, chain.items[at].scene, box->stage);
            add_arrow(part, (Arrow){previous, member, label, true});
            previous = member;
        }
        add_arrow(part, (Arrow){previous, index, label, true});
    }
    int32_t check = scene_check(box->scene);
    if (check != NO_SCENE && box->kind != BOX_TEST && !box->is_on_demand)
        add_arrow(part, (Arrow){find_or_demand(part, check, box->stage), index, "check", true});
}

static void link_scene(Part *parts, Part *part, int32_t index) {
    const Box box = part->diagram->boxes.items[index];
    const SceneExtras *extras = box.scene->extras;
    for (size_t i = 0; i < box.scene->depends_on.count; i++) {
        Ref ref = box.scene->depends_on.items[i];
        int32_t needed = ref.scenario == NO_SCENE ? find_for(part, &box, ref.scene, box.stage)
                                                  : find_foreign(parts, ref);
        add_arrow(part, (Arrow){needed, index, "depends_on", false});
    }
    for (size_t i = 0; i < extras->when.count; i++)
        add_arrow(part, (Arrow){*slot_of(part, extras->when.items[i].scene, STAGE_MAIN), index,
                                "when", false});
    link_fixtures(part, index, extras->fixtures_setup, "fixtures_setup", true);
    link_fixtures(part, index, box.scene->fixtures_required, "fixtures_required", false);
    link_fixtures(part, index, extras->fixtures_cleanup, "fixtures_cleanup", false);
    link_order(part, index, &box);
    if (box.is_skipped)
        return;
    link_preparation(part, index, &box);
    for (size_t i = 0; i < extras->callees.count; i++)
        add_arrow(part, (Arrow){find_or_demand(part, extras->callees.items[i].scene, box.stage),
                                index, "call", false});
    int32_t closer = scene_closer(box.scene);
    Stage closing = box.stage == STAGE_BEFORE_EACH ? STAGE_AFTER_EACH : STAGE_AFTER_ALL;
    if (closer != NO_SCENE)
        add_arrow(part, (Arrow){index, find_for(part, &box, closer, closing), "closed_by", false});
}

/* Linking adds boxes, whose scenes are linked in their turn. */
static void link_scenes(Part *parts, Part *part) {
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        for (size_t i = 0; i < part->cluster->groups[stage].count; i++)
            link_scene(parts, part, part->cluster->groups[stage].items[i]);
}

static void link_scenario(Part *parts, Part *part) {
    const Scenario *scenario = part->outline->scenario;
    for (size_t i = 0; i < scenario->depends_on.count; i++) {
        int32_t needed = find_foreign(parts, scenario->depends_on.items[i]);
        if (needed != NO_BOX)
            add_arrow(part, (Arrow){needed, whole_of(part), "depends_on", false});
    }
    for (OrderKind kind = 0; scenario->order && kind < ORDER_KIND_COUNT; kind++) {
        for (size_t i = 0; i < scenario->order->named[kind].count; i++) {
            Ref ref = scenario->order->named[kind].items[i];
            const Outline *other = ref.scenario == NO_SCENE ? NULL : parts[ref.scenario].outline;
            if (other && (kind == ORDER_BEFORE ? part->outline < other : other < part->outline)) {
                int32_t owner = whole_of(part);
                add_arrow(part, order_arrow(kind, owner, find_foreign(parts, ref)));
            }
        }
    }
}

Diagram diagram_make(const Plan *plan, const Outline *outlines) {
    Diagram diagram = {0};
    Part *parts = xcalloc(plan->suite->count, sizeof(Part));
    for (size_t i = 0; i < plan->scenarios.count; i++)
        VEC_PUSH(diagram.clusters, (Cluster){.name = outlines[i].scenario->name});
    for (size_t i = 0; i < diagram.clusters.count; i++) {
        Part *part = &parts[plan->scenarios.items[i]];
        *part =
            (Part){&diagram, &outlines[i], &diagram.clusters.items[i],
                   indices_new(outlines[i].scenario->scene_count * STAGE_COUNT), .whole = NO_BOX};
        for (Stage stage = 0; stage < STAGE_COUNT; stage++)
            for (size_t at = 0; at < outlines[i].stages[stage].count; at++)
                add_entry(part, stage, &outlines[i].stages[stage].items[at]);
    }
    for (size_t i = 0; i < plan->suite->count; i++) {
        if (parts[i].outline)
            link_scenario(parts, &parts[i]);
        if (parts[i].outline && parts[i].outline->mode != MODE_PASSTHROUGH)
            link_scenes(parts, &parts[i]);
    }
    for (size_t i = 0; i < plan->suite->count; i++) {
        free(parts[i].box_of);
        map_free(&parts[i].fixtures);
    }
    free(parts);
    return diagram;
}

void diagram_free(Diagram *diagram) {
    for (size_t i = 0; i < diagram->clusters.count; i++)
        for (size_t group = 0; group < GROUP_COUNT; group++)
            VEC_FREE(diagram->clusters.items[i].groups[group]);
    VEC_FREE(diagram->clusters);
    VEC_FREE(diagram->boxes);
    VEC_FREE(diagram->arrows);
    arena_free(&diagram->arena);
}
