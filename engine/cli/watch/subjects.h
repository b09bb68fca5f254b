/* What is watched, and for whom. A round writes this list to a file, and the watcher reads it. */
#pragma once

#include "base/buffer.h"

typedef enum {
    SUBJECT_SCENARIO = 'k', /* no file: the owner exists */
    SUBJECT_SOURCE = 's',   /* a file that loading reads */
    SUBJECT_FILE = 'f',     /* a file that a step reads or runs */
    SUBJECT_WORD = 'w',     /* a word of a command, which may name a file that it reads or writes */
    SUBJECT_PATTERN = 'p',  /* a file, folder or glob, as in `reuse.inputs` */
    SUBJECT_TREE = 't',     /* a --path */
    SUBJECT_SEARCH = 'r',   /* a path in which scenario files are sought, at any depth */
    SUBJECT_LISTING = 'l',  /* a folder in which they are sought, but not below */
    SUBJECT_LOG = 'g',   /* a file that a service writes, between rounds too; it is never watched */
    SUBJECT_OUTPUT = 'o' /* a file that a round writes */
} SubjectKind;

#define EVERY_OWNER "*"
#define NO_OWNER ""

typedef struct Subject {
    SubjectKind kind;
    const char *owner;  /* the key of the scenario that a change reaches, or one of the above */
    const char *folder; /* absolute */
    const char *name;   /* absolute, or relative to the folder */
} Subject;

/* All zeroes is empty. */
typedef struct Subjects {
    VEC(Subject) list;
    Arena arena;
} Subjects;

void subject_write(Buffer *out, Subject subject);
/* Adds those in what subject_write wrote. */
void subjects_read(Subjects *subjects, const Buffer *text);
void subjects_free(Subjects *subjects);
/* `folder/name` without `.`, `..` and doubled slashes. Links are resolved only before a `..`. */
char *subject_path(Arena *arena, const char *folder, const char *name);
