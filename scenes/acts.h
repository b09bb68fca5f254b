/* The built-in acts. Each function declares those of one file. */
#pragma once

#include "insdog/plugin.h"

/* Sets the result, and the variable that the option `as` names, if it is given. */
void give(const char *result, const insdog_value *value);

void declare_variable_acts(void);
void declare_file_acts(void);
void declare_machine_acts(void);
