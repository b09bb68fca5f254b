/* YAML text to values, with aliases and merges applied. */
#pragma once

#include "scenario/text/reader.h"

/* A list of the source's documents, less the empty ones. NULL if an error ended the reading;
 * lesser errors, such as duplicate keys, are only reported. */
const Value *parse_documents(const Reader *reader);
