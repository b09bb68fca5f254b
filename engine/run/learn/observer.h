/* Records what is read and written below a folder, with inotify. The events name no process, so
 * they are everyone's. A thread takes them in, so the queue drains whatever the run is busy with.
 */
#pragma once

#include "base/clock.h"
#include "base/map.h"
#include "usage/store_files.h"

/* What happened to one file, folder or link. */
typedef struct Sighting {
    const char *path;   /* real, but for the last name of a link */
    const char *target; /* of a link that existed: its real path, or "" if it dangled */
    bool existed;       /* before the observation began */
    bool is_folder;
    bool was_opened;
    bool was_read;        /* of a folder: listed */
    bool was_written;     /* also made, removed or renamed */
    bool was_outdated;    /* written after it was read */
    bool was_read_first;  /* read before the first write */
    bool outdated_folder; /* came or went after its folder was listed */
    int open_count;
} Sighting;

typedef struct Observation {
    Arena arena;
    VEC(Sighting *) sightings;
    Map by_path;
    Micros began, ended; /* by the wall clock */
    const char *gap;     /* why something may have gone unseen, or NULL */
} Observation;

typedef struct Observer Observer;

/* Watches the real path `root`, and all that links lead to from there, less the store. */
Observer *observer_start(const char *root, const StoreFiles *store);
/* Frees the observer. Follow it with observation_free. */
Observation observer_stop(Observer *observer);
void observation_free(Observation *observation);
