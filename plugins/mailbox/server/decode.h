/* Turns a mail into a message of the journal. */
#pragma once

#include "smtp.h"

/* Decodes the mail and records it, from any thread. g_mime_init must have been called. */
void decode_and_record(const Mail *mail);
/* Records that a mail was too large, so that no test concludes that none was sent. */
void record_refusal(const Mail *mail);
