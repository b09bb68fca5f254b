/* `reuse.learn_inputs`: observes a build, and turns what it finds into facts. */
#pragma once

#include "process/trap.h"
#include "usage/facts.h"

/* The key under which kept state has the result of learning_describe. */
#define LEARNT_KEY "learnt"

typedef struct Learning Learning;

/* Call it just before the build. `previous` is the content of the state that the scene's last build
 * kept, or NULL. `run_began` is by the wall clock. */
Learning *learning_begin(Project *project, const Value *previous, Micros run_began);
/* What to spawn a process of the scene with; NULL for none. `learning` may be NULL. */
Trap *learning_trap(Learning *learning);
/* The same for a command, which runs unobserved if the trap would deny it its privileges. */
Trap *learning_trap_for(Learning *learning, const char *const *arguments);
/* Says why something will go unseen. */
void learning_note_gap(Learning *learning, const char *gap);
/* Adds the facts, unless `facts` is NULL. Returns why something may have gone unseen, or NULL. */
const char *learning_end(Learning *learning, FileFacts *facts);

const Value *learning_describe(const Project *project);
/* The learnt inputs in kept state's content, as a sorted list of paths; NULL if it learnt none. A
 * listed folder ends with a slash. Those in the project are relative to it. */
const Value *learnt_paths(Arena *arena, const Value *content);
