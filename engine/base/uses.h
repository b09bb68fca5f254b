/* Tells whoever records a scene which variables and files it uses.
 *
 * The few places that look a variable up or open a file report here, so an act or a matcher needs
 * no code of its own to be recorded. The listener is the process's: there is one thread, and the
 * runner sets the listener whenever it turns to another scene. */
#pragma once

typedef enum {
    FILE_IS_NAMED, /* by a word of a command, which may read it or write it */
    FILE_IS_READ,
    FILE_IS_RUN, /* as a program or a script */
    FILE_IS_WRITTEN
} FileUse;

/* Either function may be NULL. */
typedef struct UseListener {
    /* `name` is a variable's, or ENVIRONMENT_PREFIX and an environment variable's. */
    void (*name)(struct UseListener *listener, const char *name);
    void (*file)(struct UseListener *listener, const char *path, FileUse use);
} UseListener;

#define ENVIRONMENT_PREFIX "env."
/* The name under which a function reports that it has drawn a random number or asked the time. */
#define CHANCE_NAME "=chance"

/* Sets the listener, which may be NULL, and returns the one before. */
UseListener *uses_listen(UseListener *listener);

/* Each reports a use, whether or not the variable or the file exists. The listener does not hear of
 * what it uses itself, and errno stays as it is. */
void uses_note_name(const char *name);
void uses_note_file(const char *path, FileUse use);
