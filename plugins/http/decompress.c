#include "decompress.h"

#define ZLIB_CONST
#include <brotli/decode.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>
#include <zstd.h>

enum { MOST_STAGES = 5, CHUNK = 16 * 1024, ZLIB_OR_GZIP = MAX_WBITS + 32, GZIP_FIRST_BYTE = 0x1F };

typedef struct Flow {
    const uint8_t *in;
    size_t in_left;
    uint8_t *out;
    size_t out_left;
} Flow;

typedef struct Stage {
    /* Moves the flow on, and sets `has_ended`. Gives NULL, or what is wrong with the data. */
    const char *(*step)(struct Stage *stage, Flow *flow);
    struct Stage *next;
    int depth;
    bool has_ended; /* the data so far is whole, though another member may follow */
    bool may_be_bare, has_zlib;
    z_stream zlib;
    BrotliDecoderState *brotli;
    ZSTD_DStream *zstd;
} Stage;

/* Some servers send `deflate` without the zlib header that belongs to it. */
static bool starts_header(uint8_t byte) {
    return byte == GZIP_FIRST_BYTE || (byte & 0x8F) == Z_DEFLATED;
}

static const char *step_zlib(Stage *stage, Flow *flow) {
    z_stream *zlib = &stage->zlib;
    if (!stage->has_zlib) {
        bool is_bare = stage->may_be_bare && !starts_header(*flow->in);
        if (inflateInit2(zlib, is_bare ? -MAX_WBITS : ZLIB_OR_GZIP) != Z_OK)
            return "out of memory";
        stage->has_zlib = true;
    }
    if (stage->has_ended) {
        for (; flow->in_left && !*flow->in; flow->in_left--) /* gzip allows this padding */
            flow->in++;
        if (!flow->in_left)
            return NULL;
        inflateReset(zlib);
    }
    zlib->next_in = flow->in;
    zlib->avail_in = (uInt)flow->in_left;
    zlib->next_out = flow->out;
    zlib->avail_out = (uInt)flow->out_left;
    int code = inflate(zlib, Z_NO_FLUSH);
    *flow = (Flow){zlib->next_in, zlib->avail_in, zlib->next_out, zlib->avail_out};
    stage->has_ended = code == Z_STREAM_END;
    if (code == Z_OK || code == Z_STREAM_END || code == Z_BUF_ERROR)
        return NULL;
    return zlib->msg ? zlib->msg : zError(code);
}

static const char *step_brotli(Stage *stage, Flow *flow) {
    if (stage->has_ended)
        return "there is more after the end of the Brotli data";
    if (!stage->brotli && !(stage->brotli = BrotliDecoderCreateInstance(NULL, NULL, NULL)))
        return "out of memory";
    BrotliDecoderResult result = BrotliDecoderDecompressStream(
        stage->brotli, &flow->in_left, &flow->in, &flow->out_left, &flow->out, NULL);
    stage->has_ended = result == BROTLI_DECODER_RESULT_SUCCESS;
    return result == BROTLI_DECODER_RESULT_ERROR ? "it is not Brotli data" : NULL;
}

static const char *step_zstd(Stage *stage, Flow *flow) {
    if (!stage->zstd && !(stage->zstd = ZSTD_createDStream()))
        return "out of memory";
    ZSTD_inBuffer in = {flow->in, flow->in_left, 0};
    ZSTD_outBuffer out = {flow->out, flow->out_left, 0};
    size_t code = ZSTD_decompressStream(stage->zstd, &out, &in);
    *flow = (Flow){flow->in + in.pos, in.size - in.pos, flow->out + out.pos, out.size - out.pos};
    stage->has_ended = code == 0;
    return ZSTD_isError(code) ? ZSTD_getErrorName(code) : NULL;
}

static void add_stage(Decompressor *decompressor, const char *coding) {
    if (text_is_among(coding, (const char *const[]){"", "identity", "none", "chunked", NULL}))
        return;
    Stage *stage = insdog->allocate(sizeof *stage);
    stage->next = decompressor->first;
    stage->depth = stage->next ? stage->next->depth + 1 : 1;
    stage->may_be_bare = strcasecmp(coding, "deflate") == 0;
    if (text_is_among(coding, (const char *const[]){"gzip", "x-gzip", "deflate", NULL}))
        stage->step = step_zlib;
    else if (strcasecmp(coding, "br") == 0)
        stage->step = step_brotli;
    else if (strcasecmp(coding, "zstd") == 0)
        stage->step = step_zstd;
    if (!stage->step)
        decompressor->problem = insdog->format("'%s' is none of " DECOMPRESSED_CODINGS, coding);
    else if (stage->depth > MOST_STAGES)
        decompressor->problem = insdog->format("it has more than %d codings", MOST_STAGES);
    else
        decompressor->first = stage;
}

void decompressor_add_codings(Decompressor *decompressor, const Fields *headers, const char *name) {
    for (size_t i = 0; i < headers->count; i++) {
        if (strcasecmp(headers->items[i].name, name) != 0)
            continue;
        for (const char *at = headers->items[i].value; *at && !decompressor->problem;) {
            size_t length = strcspn(at, ",");
            add_stage(decompressor, text_trimmed(at, length));
            at += length + (at[length] == ',');
        }
    }
}

static bool pass_on(Decompressor *decompressor, Stage *stage, const uint8_t *bytes, size_t length) {
    if (!length)
        return true;
    if (!stage)
        return decompressor->sink(decompressor->context, (const char *)bytes, length);
    uint8_t chunk[CHUNK];
    Flow flow = {.in = bytes, .in_left = length};
    do {
        flow.out = chunk;
        flow.out_left = sizeof chunk;
        decompressor->problem = stage->step(stage, &flow);
        if (decompressor->problem || !insdog->time_left() ||
            !pass_on(decompressor, stage->next, chunk, sizeof chunk - flow.out_left))
            return false;
    } while (flow.in_left || (!flow.out_left && !stage->has_ended));
    return true;
}

bool decompressor_take(Decompressor *decompressor, const char *bytes, size_t length) {
    return !decompressor->problem &&
           pass_on(decompressor, decompressor->first, (const uint8_t *)bytes, length);
}

bool decompressor_finish(Decompressor *decompressor) {
    bool is_whole = true;
    for (Stage *stage = decompressor->first; stage; stage = stage->next) {
        is_whole &= stage->has_ended;
        if (stage->has_zlib)
            inflateEnd(&stage->zlib);
        if (stage->brotli)
            BrotliDecoderDestroyInstance(stage->brotli);
        ZSTD_freeDStream(stage->zstd);
    }
    decompressor->first = NULL;
    return is_whole;
}
