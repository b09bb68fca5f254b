/* Files of NAME=VALUE lines. */
#pragma once

#include "scenario/text/reader.h"

/* By its first line that is no comment, and by its name where that line is in doubt. */
bool dotenv_detect(const Source *source);
/* A mapping of what could be read; errors are reported. Nothing is expanded. */
const Value *dotenv_parse(const Reader *reader);
