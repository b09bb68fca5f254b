/* CSV and TSV files, as spreadsheets save them and people type them. */
#pragma once

#include "scenario/text/reader.h"

/* The source's rows: a list of mappings from the header's names to text. `usual` is the separator
 * that the file's name suggests. NULL after reporting an error. */
const Value *table_parse(const Reader *reader, char usual);
