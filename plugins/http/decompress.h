/* Undoes a body's compression as the body arrives. libcurl's own decoders accept data that ends
 * early, and refuse a gzip body of several members. */
#pragma once

#include "text.h"

#define DECOMPRESSED_CODINGS "deflate, gzip, br, zstd"

/* Takes decompressed bytes. False ends the transfer. */
typedef bool ByteSink(void *context, const char *bytes, size_t length);

typedef struct Decompressor {
    ByteSink *sink;
    void *context;
    struct Stage *first; /* NULL if the body is not compressed */
    const char *problem; /* why the body cannot be decompressed, or NULL */
} Decompressor;

/* Adds a stage for each coding that the headers of that name list. */
void decompressor_add_codings(Decompressor *decompressor, const Fields *headers, const char *name);
/* False if there is a problem, or if the sink takes no more. */
bool decompressor_take(Decompressor *decompressor, const char *bytes, size_t length);
/* Frees the stages. False if the compressed data had not reached its end. */
bool decompressor_finish(Decompressor *decompressor);
