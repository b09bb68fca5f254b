/* What the files of services/ share during a run. */
#pragma once

#include "process/monitor.h"
#include "run/open/debt.h"

/* One service. It lives in the run's arena. */
typedef struct Watch {
    Resource service;
    SceneRun opener;
    const char *name; /* of the scene that started it, which may be a chain member of `opener` */
    /* The nodes that started or reused it, the latest first. */
    const struct WatchUser *users;
    int64_t kept;    /* the id of its kept state, or 0 */
    Monitor monitor; /* of its leader, or of the daemon which that left; pid 0 once it has ended */
    const struct Action *starter; /* the plugin's step that started it, while that runs */
    bool has_held_end;            /* it ended meanwhile, with `held_status` */
    int held_status;
} Watch;

typedef struct WatchUser {
    const struct WatchUser *earlier;
    const Node *node;
} WatchUser;

/* How long a service's log was when a scene began. */
typedef struct LogMark {
    const Watch *watch;
    const SceneRecord *record; /* NULL if the scene has started the service itself */
    int64_t offset;
} LogMark;

struct Services {
    VEC(Watch *) watches;
    VEC(LogMark) marks; /* of the scenes that are running */
};
