/* Quoting and scanning of text. */
#pragma once

#include "../shared/growing_text.h"

#include <stdbool.h>

/* Between two `quote`s. Each of those in it, and each `escape`, gets an `escape` in front. */
void text_add_quoted(Text *text, const char *string, char quote, char escape);

int text_count_line_breaks(const char *from, const char *to);
/* The byte that two hexadecimal digits spell, or -1. */
int text_hex_byte(const char *digits);
/* Two hexadecimal digits for each byte. */
const char *text_hex(const void *data, size_t length);
/* That part of a URL with each %XX as its byte, or NULL if it is empty. */
const char *text_percent_decoded(const char *from, const char *to);
