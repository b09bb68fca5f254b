/* Shortcuts through the driver's DevTools command, which costs a fraction of a WebDriver command.
 * The driver still waits for navigations and reports dialogs around each one. */
#ifndef BROWSER_DEVTOOLS_H
#define BROWSER_DEVTOOLS_H

#include "webdriver.h"

/* Notes in a new session whether its driver has the command. A session without the note, as on
 * some Grids or from an earlier release, gets WebDriver's own commands. */
void devtools_detect(Browser *browser, insdog_value *session);
bool devtools_are_offered(const Browser *browser);
/* Gives the command's result, or NULL after recording a problem. */
const insdog_value *devtools_send(Browser *browser, const char *method, const insdog_value *params);
/* Gives the window's `url` and `title`, or NULL if WebDriver has to be asked. `failed` is set if
 * that is no use either, and then a problem is recorded. */
const insdog_value *devtools_describe(Browser *browser, bool *failed);
/* As `driver_execute` while no frame is entered, for a script that takes and gives plain data. The
 * script may run twice. */
const insdog_value *devtools_execute(Browser *browser, const char *script,
                                     const insdog_value *args);
/* Clicks the middle of the element with the mouse, as WebDriver's Element Click does. */
bool devtools_click(Browser *browser, const insdog_value *element);

#endif
