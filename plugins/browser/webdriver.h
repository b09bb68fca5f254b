/* Commands of the W3C WebDriver protocol, and what went wrong with the latest. */
#ifndef BROWSER_WEBDRIVER_H
#define BROWSER_WEBDRIVER_H

#include "../shared/clock.h"
#include <insdog/plugin.h>
#include <stdbool.h>

/* A step's use of a browser. Times are those of `now_ms`. */
typedef struct Browser {
    const insdog_value *session; /* as `open` exports it */
    const char *address;         /* what the paths of commands are added to */
    const char *dialog;          /* "accept", "dismiss", or NULL if none is expected */
    const char *prompt;          /* what to type into it, or NULL */
    bool has_met_dialog;
    int64_t began;
    int64_t give_up_at; /* for waiting */
    int64_t answer_by;  /* for a command */

    const char *problem; /* for the user */
    const char *error;   /* WebDriver's code for it, NO_DRIVER, or NULL */
    bool may_pass;       /* trying again could help */
} Browser;

#define NO_DRIVER "no driver"

/* Each records a problem and is false. That of `not_yet` may pass. */
bool refuse(Browser *browser, const char *problem);
bool not_yet(Browser *browser, const char *problem);

bool error_is(const Browser *browser, const char *code);
bool browser_is_gone(const Browser *browser);

/* Each gives the value of the answer, or NULL after recording a problem. A NULL body is {}. */
const insdog_value *driver_get(Browser *browser, const char *path);
const insdog_value *driver_get_text(Browser *browser, const char *path);
const insdog_value *driver_post(Browser *browser, const char *path, const insdog_value *body);
const insdog_value *driver_delete(Browser *browser, const char *path);

const insdog_value *driver_execute(Browser *browser, const char *script, const insdog_value *args);
/* `verb` is the last part of the path, such as "click". */
bool driver_element(Browser *browser, const insdog_value *element, const char *verb,
                    const insdog_value *body);

#endif
