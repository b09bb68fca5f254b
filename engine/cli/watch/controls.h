/* The watcher's keys and signals. The terminal is changed only between controls_take_keys and
 * controls_release_keys, so a round finds it as the user left it. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <termios.h>

typedef struct Controls {
    int signals;             /* a descriptor to poll */
    int ended_by;            /* the first signal that asked to stop, or 0 */
    bool has_keys;           /* stdin gives single keys, and is to be polled */
    sigset_t mask;           /* as it was */
    struct termios settings; /* as they were, while `has_keys` */
} Controls;

/* False, with errno, on failure. */
bool controls_open(Controls *controls);
/* Gives the signals back, as a round's process needs. */
void controls_close(Controls *controls);
/* Does nothing unless stdin is a terminal, and this process is in its foreground. */
void controls_take_keys(Controls *controls);
void controls_release_keys(Controls *controls);
/* 0 if there was none. */
char controls_read_key(Controls *controls);
/* Whether the signals of a terminal's keys reach this process's group. */
bool controls_in_foreground(void);
/* Deals with one pending signal. `round` is the running round's process, which gets a signal to
 * stop exactly once, or 0 while idle. */
void controls_read_signal(Controls *controls, pid_t round);
