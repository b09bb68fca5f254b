/* Which scenes of a scenario others bring with them, as far as the files tell. */
#pragma once

#include "scenario/model/model.h"

/* The ways in which one scene brings another. */
enum {
    REACH_NEEDS = 1,    /* `depends_on`, and the set-up of its fixtures */
    REACH_MEMBERS = 2,  /* `prepared_by` and `call` */
    REACH_PARTNERS = 4, /* its closer and its check */
    REACH_ALL = REACH_NEEDS | REACH_MEMBERS | REACH_PARTNERS
};

/* A walk that gives each scene once. Start with {.scenario, .ways}. */
typedef struct Reach {
    const Scenario *scenario;
    unsigned ways;
    Map seen;     /* by the scene's name */
    Map fixtures; /* those whose set-up was added */
    VEC(const Scene *) pending;
} Reach;

void reach_add(Reach *reach, const Scene *scene);
/* Passes over the scenes of other scenarios. */
void reach_add_named(Reach *reach, RefList refs);
/* Adds what the scene brings. */
void reach_follow(Reach *reach, const Scene *scene);
/* The next scene, after adding what it brings; NULL at the end. */
const Scene *reach_next(Reach *reach);
void reach_free(Reach *reach);
