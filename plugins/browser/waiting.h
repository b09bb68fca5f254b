/* How long a step waits, and its repeated attempts. */
#ifndef BROWSER_WAITING_H
#define BROWSER_WAITING_H

#include "webdriver.h"

/* False, with a problem recorded, if it cannot be done. */
typedef bool Action(Browser *browser, const insdog_value *options);

/* Sets the step's times, leaving some to report a failure before the step's own timeout. */
void waiting_begin(Browser *browser);
/* Has the driver give up on pages and scripts before we give up on the driver. */
bool waiting_tell_driver(Browser *browser);
/* Repeats the attempt for as long as its problem may pass and there is time. */
bool keep_trying(Browser *browser, Action *attempt, const insdog_value *options);

#endif
