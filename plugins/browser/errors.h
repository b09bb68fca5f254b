/* The errors that the scripts of pages did not catch. */
#ifndef BROWSER_ERRORS_H
#define BROWSER_ERRORS_H

#include "webdriver.h"

/* Sets the result `errors`, if the step reads it, to those since the unit began. */
bool errors_set_result(Browser *browser);
/* Logs the latest ones of the current page. */
void errors_log(Browser *browser);

#endif
