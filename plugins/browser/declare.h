/* The options and results of the act `browser`. */
#ifndef BROWSER_DECLARE_H
#define BROWSER_DECLARE_H

void declare_options_and_results(void);

#endif
