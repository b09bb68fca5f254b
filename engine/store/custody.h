/* Keeps a store in its owner's hands: strangers out, and the user behind sudo in. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

/* For a folder that the user has not named, before store_open. Makes it if need be, and only then
 * checks that it and the store's files are one's own, so that nobody can get in between. If others
 * could write there, they no longer can. */
bool custody_claim(const char *folder, Buffer *error);
/* Makes a private folder and its parents. Under sudo, each is the caller's if the caller could have
 * made it. A failure leaves its cause in errno. */
bool custody_make_folder(Arena *arena, const char *folder);
/* Under sudo, and if the folder is the caller's, gives the caller the store's files that root has
 * made there. */
void custody_hand_back(const char *folder);
