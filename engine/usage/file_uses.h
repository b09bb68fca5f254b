/* The files that a build's steps name, read, run or write, from the first use of each to the facts
 * that are kept.
 *
 * Nothing here can see who changes a file. A change during the build is therefore the scene's own
 * if a step says that it writes the file, if the file was not there before, or if it is untracked
 * data. Any other file, such as a script that is edited while it runs, makes the state stale. */
#pragma once

#include "base/uses.h"
#include "usage/facts.h"

typedef struct FileUses FileUses;

/* `run_began` is by the wall clock. A file that has changed since then is taken for a run's work.
 */
FileUses *file_uses_new(Project *project, Micros run_began);
/* Call each before the use. The path or glob is absolute, and the project's. */
void file_uses_note(FileUses *uses, const char *path, FileUse use);
void file_uses_note_glob(FileUses *uses, const char *glob);
/* Adds a fact for each path that `facts` does not have yet. `facts` may be NULL. Frees `uses`. */
void file_uses_end(FileUses *uses, FileFacts *facts);
