/* A shared chain member is not kept with the scene that it prepares: it is an instance of its own.
 * So kept state whose chain used one depends on it, though no chain runs when the state is reused.
 */
#pragma once

#include "run/core/task.h"

/* Calls a frame that brings those members up, and adds them to what the scene is built on. If that
 * rules reuse out, `*trouble` becomes the reason. Rebuilding a member closes the scene's state, so
 * the caller must not yet hold the scene's lock. */
Flow bring_up_shared_members(Task *task, SceneRun *scene_run, const char **trouble);
