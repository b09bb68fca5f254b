/* Starts chromedriver, and says how it is to start Chromium. */
#ifndef BROWSER_LAUNCH_H
#define BROWSER_LAUNCH_H

#include "webdriver.h"

/* Starts it as a service that writes only in `folder`, waits for it, and sets the address.
 * Gives the path of its log, which has Chromium's output too, or NULL. */
const char *launch_driver(Browser *browser, const char *folder);
/* The body of New Session for the options of `open`, or NULL. `folder` is NULL for a driver that
 * somebody else runs. */
const insdog_value *launch_request(Browser *browser, const insdog_value *options,
                                   const char *folder);

#endif
