/* A run's files in the state folder: artifacts, service logs and the files that commands export
 * through. Nothing is made before it is needed, and what stayed empty is removed. */
#pragma once

#include "process/group.h"

typedef struct Workspace Workspace;

Workspace *workspace_new(const char *state_folder, int64_t run_id);
void workspace_free(Workspace *workspace);

/* An empty folder for the scene in that slot, the same until workspace_take_artifacts. */
const char *workspace_artifacts(Workspace *workspace, int slot);
/* Ends a scene's use of the folder, and returns its path if the scene put anything in it. An empty
 * one serves the next scene, unless `may_fill_later`: a folder for each scene would cost a good
 * part of a spawn. */
const char *workspace_take_artifacts(Workspace *workspace, int slot, bool may_fill_later);

/* A new path each time; no file is made. */
const char *workspace_export_file(Workspace *workspace, Arena *arena);
const char *workspace_log_file(Workspace *workspace, Arena *arena, const char *scene);

/* Notes the process group of the step that runs in that slot, or NULL for none, for whoever finds
 * this run dead. It is a plain write and no commit: no process outlives the page cache. */
void workspace_note_step(Workspace *workspace, int slot, const Group *group);

typedef VEC(Group) GroupVec;

/* The process groups that a dead run noted with workspace_note_step. The caller frees the list. */
GroupVec workspace_steps_of_dead(const char *state_folder, int64_t run_id);
/* Removes a dead run's notes of steps, and its export files, which may hold secrets. */
void workspace_tidy_dead(const char *state_folder, int64_t run_id);
