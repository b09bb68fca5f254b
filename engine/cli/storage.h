/* How commands open and close the store, and report its failures. */
#pragma once

#include "cli/command.h"

/* Shards keep their stores in the usual state folder, each in a folder whose name starts so. */
#define SHARD_STORE_PREFIX "shard-"

extern const OptionGroup store_options;

/* As store_find_place, and tells the user, once, what the search has passed over. */
StorePlace storage_find_place(Invocation *invocation, Buffer *error);
/* `ownership` is an ownership_text. */
void storage_note_passed_over(Invocation *invocation, const char *ownership);
/* Names the store on stderr, unless it is in the current folder. */
void storage_note_place(Invocation *invocation, const Store *store);
/* As store_open, and tells the user if the store was moved or copied. */
Store *storage_open_folder(Invocation *invocation, const char *folder, Buffer *error);
/* Whether state may be opened and closed; reports why not. */
bool storage_allows_changes(Invocation *invocation, const Store *store);
/* Creates it if need be. NULL after reporting why. */
Store *storage_open(Invocation *invocation);
/* Creates nothing. NULL if there is no store, and on failure, which leaves its cause in `error`. */
Store *storage_try_existing(Invocation *invocation, Buffer *error);
/* The same, but reports a failure and returns false for it. */
bool storage_open_existing(Invocation *invocation, Store **store);
/* Accepts NULL. Reports any failure since opening, which turns a `status` of success into one of
 * failure. */
int storage_close(Invocation *invocation, Store *store, int status);
/* Shell words, each after a space, that lead another command to the same store. */
const char *storage_option_words(Invocation *invocation);
