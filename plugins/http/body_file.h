/* Streams the file of `body_file` to libcurl. */
#pragma once

#include <curl/curl.h>
#include <stdbool.h>

typedef struct BodyFile {
    int descriptor;
    curl_off_t size; /* when it was opened; that much is sent */
    curl_off_t offset;
    const char *problem; /* why it could not be read, or NULL */
} BodyFile;

/* Makes the file the body of the handle's request. If that succeeds, close the descriptor later. */
bool body_file_open(BodyFile *file, const char *path, CURL *handle);
