/* YAML text to values, with aliases and merges applied. */
#pragma once

#include "scenario/text/reader.h"

/* A list of the source's documents, less the empty ones. NULL if an error ended the reading;
 * lesser errors, such as duplicate keys, are only reported. */
const Value *parse_documents(const Reader *reader);
/* The source as JSON, by Jansson, which takes the surrogate pairs that libyaml refuses but gives no
 * places. NULL, with no message, if it is not JSON. Jansson takes up to 250 bytes a node, so
 * callers leave large files to libyaml. */
const Value *parse_json(const Reader *reader);
