/* The frame that steps act on. The driver falls back to the outer page without a word when its
 * frame goes away, so the way there is noted in the browser's folder, where every worker sees it.
 */
#ifndef BROWSER_FRAMES_H
#define BROWSER_FRAMES_H

#include "waiting.h"

/* One attempt at `switch: {frame: ...}`. */
Action frames_try_switch;
bool frames_are_entered(const Browser *browser);
/* For when the driver was sent to the top of a window. */
void frames_forget(const Browser *browser);
/* For when the driver has lost the frame: enters the one that its locators find now. */
bool frames_reenter(Browser *browser);

#endif
