/* What is watched, and for whom. A round writes this list to a file, and the watcher reads it. */
#pragma once

#include "base/buffer.h"

typedef enum {
    SUBJECT_SCENARIO = 'k', /* no file: the owner exists */
    SUBJECT_RAN = 'n',      /* no file: the round has reported on all of the owner's scenes */
    SUBJECT_SOURCE = 's',   /* a file that loading reads */
    SUBJECT_FILE = 'f',     /* a file that a step reads */
    SUBJECT_PROGRAM = 'x',  /* a program or script that a step runs */
    SUBJECT_WORD = 'w',     /* a word of a command, which may name a file that it reads or writes */
    SUBJECT_PATTERN = 'p',  /* a file, folder or glob, as in `reuse.inputs` */
    SUBJECT_PATH = 'a',     /* a --path */
    SUBJECT_TREE = 't',     /* another folder of which every file counts */
    SUBJECT_SEARCH = 'r',   /* a path in which scenario files are sought, at any depth */
    SUBJECT_LISTING = 'l',  /* a folder in which they are sought, but not below */
    SUBJECT_LOG = 'g', /* a file that a service writes, between rounds too; it is never watched */
    SUBJECT_TARGET = 'e', /* a file that a command is likely to write, as the last word of `cp` */
    SUBJECT_OUTPUT = 'o'  /* a file that a round writes */
} SubjectKind;

#define EVERY_OWNER "*"
#define NO_OWNER ""

typedef struct Subject {
    SubjectKind kind;
    const char *owner;  /* the key of the scenario that a change reaches, or one of the above */
    const char *folder; /* absolute */
    const char *name;   /* absolute, or relative to the folder */
    const char *stamp;  /* snapshot_stamp at the owner's first use in a round; or NULL */
} Subject;

/* All zeroes is empty. */
typedef struct Subjects {
    VEC(Subject) list;
    Arena arena;
} Subjects;

static inline bool subject_is_used_file(SubjectKind kind) {
    return kind == SUBJECT_FILE || kind == SUBJECT_PROGRAM || kind == SUBJECT_WORD;
}

void subject_write(Buffer *out, Subject subject);
/* Adds those in what subject_write wrote. */
void subjects_read(Subjects *subjects, const Buffer *text);
/* Takes in what a round's steps have used, in place of what the same scenarios used before. Unless
 * the round `has_passed`, it may have stopped short of a file, so those that exist stay. */
void subjects_renew(Subjects *subjects, const Buffer *text, bool has_passed);
void subjects_free(Subjects *subjects);
/* `folder/name` without `.`, `..` and doubled slashes. Links are resolved only before a `..`. */
char *subject_path(Arena *arena, const char *folder, const char *name);
