#include "step/variables/functions.h"

#include "base/json.h"
#include "base/sha256.h"
#include "base/text.h"
#include "base/uses.h"
#include "scenario/text/reference.h"
#include "step/value/number.h"
#include "step/variables/template.h"

#include <ctype.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <wctype.h>

/* Hashes a seed of the process with the key and a count. */
static uint64_t draw_bits(Chance *chance) {
    static unsigned char seed[32];
    static bool is_seeded;
    static uint64_t fresh_draws;
    if (!is_seeded && getentropy(seed, sizeof seed) != 0) {
        perror("insdog: cannot get random bytes");
        abort();
    }
    is_seeded = true;
    uint64_t count = chance->key ? chance->draws++ : fresh_draws++;
    Sha256 hash;
    sha256_begin(&hash);
    sha256_add(&hash, seed, sizeof seed);
    sha256_add(&hash, &count, sizeof count);
    if (chance->key)
        sha256_add(&hash, chance->key, strlen(chance->key) + 1);
    uint64_t words[4];
    sha256_end_bytes(&hash, (unsigned char *)words);
    return words[0];
}

/* Uniform from 0 to `most`, both included. */
static uint64_t chance_draw(Chance *chance, uint64_t most) {
    uses_note_name(CHANCE_NAME);
    uint64_t bits = draw_bits(chance);
    if (most == UINT64_MAX)
        return bits;
    /* The lowest draws would make small results likelier. */
    while (bits < (UINT64_MAX - most) % (most + 1))
        bits = draw_bits(chance);
    return bits % (most + 1);
}

static Micros chance_time(const Chance *chance) {
    static Micros first_asked;
    uses_note_name(CHANCE_NAME);
    if (!chance->key)
        return clock_wall();
    if (!first_asked)
        first_asked = clock_wall();
    return first_asked;
}

enum { LONGEST_RANDOM_TEXT = 65536 };

static Secrets *reported_secrets;

static const Value *refuse(FunctionCall *call, const char *problem) {
    call->problem = problem;
    return NULL;
}

static const Value *text_argument(const FunctionCall *call) {
    return template_text_of(call->arena, call->arguments[0]);
}

static const Value *finish_text(const FunctionCall *call, Buffer *text) {
    const Value *value = value_bytes(call->arena, buffer_text(text), text->length);
    buffer_free(text);
    return value;
}

static const Value *make_uuid(FunctionCall *call) {
    char text[] = "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx";
    for (char *at = text; *at; at++)
        if (*at == 'x')
            *at = "0123456789abcdef"[chance_draw(call->chance, 15)];
        else if (*at == 'y')
            *at = "89ab"[chance_draw(call->chance, 3)];
    return value_text(call->arena, text);
}

static const Value *make_random_int(FunctionCall *call) {
    int64_t low = 0, high = 0;
    if (!value_to_integer(call->arguments[0], &low) ||
        !value_to_integer(call->arguments[1], &high) || low > high)
        return refuse(call, "needs two whole numbers of 64 bits, the smaller first");
    uint64_t offset = chance_draw(call->chance, (uint64_t)high - (uint64_t)low);
    return value_integer(call->arena, (int64_t)((uint64_t)low + offset));
}

static const Value *make_random_text(FunctionCall *call) {
    static const char alphabet[] = "abcdefghijklmnopqrstuvwxyz0123456789";
    int64_t length = 0;
    if (!value_to_integer(call->arguments[0], &length) || length < 0 ||
        length > LONGEST_RANDOM_TEXT)
        return refuse(call, arena_format(call->arena, "needs a whole number from 0 to %d",
                                         LONGEST_RANDOM_TEXT));
    Buffer text = {0};
    for (int64_t i = 0; i < length; i++)
        buffer_add_char(&text, alphabet[chance_draw(call->chance, i ? 35 : 25)]);
    return finish_text(call, &text);
}

static bool read_time(FunctionCall *call, time_t *seconds) {
    const Value *offset = call->arguments[0] ? text_argument(call) : value_text(call->arena, "0");
    bool is_past = *offset->text == '-';
    Micros shift = 0;
    if (!duration_parse(offset->text + (is_past || *offset->text == '+'), &shift)) {
        refuse(call, "needs a duration such as \"-1h\" or \"7d\"");
        return false;
    }
    *seconds = (chance_time(call->chance) + (is_past ? -shift : shift)) / SECOND;
    return true;
}

static const Value *tell_now(FunctionCall *call) {
    time_t seconds = 0;
    struct tm parts;
    char text[32];
    if (!read_time(call, &seconds))
        return NULL;
    size_t length = strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&seconds, &parts));
    return value_bytes(call->arena, text, length);
}

static const Value *tell_unix_time(FunctionCall *call) {
    time_t seconds = 0;
    return read_time(call, &seconds) ? value_integer(call->arena, seconds) : NULL;
}

static const Value *count_length(FunctionCall *call) {
    const Value *value = call->arguments[0];
    if (value->kind == VALUE_NULL)
        return refuse(call, "needs text, a list or a mapping, not null");
    if (!value_is_scalar(value))
        return value_integer(call->arena, value->length);
    int64_t count = 0;
    for (size_t at = 0; at < value->length; count++) {
        size_t size = utf8_decode(value->text + at, value->length - at, NULL);
        at += size ? size : 1;
    }
    return value_integer(call->arena, count);
}

static const Value *add_numbers(FunctionCall *call) {
    const Value *sum = number_add(call->arena, call->arguments[0], call->arguments[1]);
    return sum ? sum
               : refuse(call, arena_format(call->arena,
                                           "needs two numbers, with at most %d digits on each "
                                           "side of the point",
                                           NUMBER_SUM_PLACES));
}

static void add_utf8(Buffer *out, uint32_t code) {
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_add_char(out, (char)(leads[more] | code >> 6 * more));
    while (more--)
        buffer_add_char(out, (char)(0x80 | (code >> 6 * more & 0x3F)));
}

/* The user's locale has no say, so that a file means the same everywhere. */
static const Value *change_case(FunctionCall *call, wint_t (*change)(wint_t, locale_t)) {
    static locale_t unicode;
    if (!unicode && !(unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0)))
        return refuse(call, "needs the locale C.UTF-8, which is not installed");
    const Value *value = text_argument(call);
    Buffer text = {0};
    for (size_t at = 0; at < value->length;) {
        uint32_t code = 0;
        size_t size = utf8_decode(value->text + at, value->length - at, &code);
        if (size)
            add_utf8(&text, change(code, unicode));
        else
            buffer_add_char(&text, value->text[at]);
        at += size ? size : 1;
    }
    return finish_text(call, &text);
}

static const Value *to_upper(FunctionCall *call) {
    return change_case(call, towupper_l);
}

static const Value *to_lower(FunctionCall *call) {
    return change_case(call, towlower_l);
}

static const Value *trim_spaces(FunctionCall *call) {
    const Value *value = text_argument(call);
    const char *start = value->text, *end = start + value->length;
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (start < end && isspace((unsigned char)end[-1]))
        end--;
    return value_bytes(call->arena, start, (size_t)(end - start));
}

static const Value *encode_base64(FunctionCall *call) {
    const Value *value = text_argument(call);
    Buffer text = {0};
    buffer_add_base64(&text, value->text, value->length);
    return finish_text(call, &text);
}

static const Value *decode_base64(FunctionCall *call) {
    const Value *value = text_argument(call);
    Buffer bytes = {0};
    if (buffer_add_from_base64(&bytes, value->text, value->length))
        return finish_text(call, &bytes);
    buffer_free(&bytes);
    return refuse(call, "was given text that is not base64");
}

static const Value *encode_url(FunctionCall *call) {
    const Value *value = text_argument(call);
    Buffer text = {0};
    for (size_t i = 0; i < value->length; i++) {
        unsigned char byte = (unsigned char)value->text[i];
        if (byte && byte < 0x80 && (isalnum(byte) || strchr("-._~", byte)))
            buffer_add_char(&text, (char)byte);
        else
            buffer_format(&text, "%%%02X", byte);
    }
    return finish_text(call, &text);
}

static const Value *decode_url(FunctionCall *call) {
    const Value *value = text_argument(call);
    Buffer text = {0};
    for (const char *at = value->text, *end = at + value->length; at < end; at++) {
        if (*at != '%') {
            buffer_add_char(&text, *at);
        } else if (percent_byte(at, end) >= 0) {
            buffer_add_char(&text, (char)percent_byte(at, end));
            at += 2;
        } else {
            buffer_free(&text);
            return refuse(call, "was given a % without two hexadecimal digits after it");
        }
    }
    return finish_text(call, &text);
}

static const Value *split_text(FunctionCall *call) {
    const Value *value = text_argument(call);
    const Value *separator = template_text_of(call->arena, call->arguments[1]);
    if (!separator->length)
        return refuse(call, "cannot look for empty text");
    ValueVec parts = {0};
    const char *at = value->text, *end = at + value->length;
    for (const char *hit;
         (hit = memmem(at, (size_t)(end - at), separator->text, separator->length));
         at = hit + separator->length)
        VEC_PUSH(parts, value_bytes(call->arena, at, (size_t)(hit - at)));
    VEC_PUSH(parts, value_bytes(call->arena, at, (size_t)(end - at)));
    return value_finish(call->arena, VALUE_LIST, &parts);
}

/* The size is checked on the way, since small arguments can multiply to gigabytes. */
static const Value *join_with(FunctionCall *call, const Value *list, const Value *separator) {
    Buffer text = {0};
    for (size_t i = 0; i < list->length && text.length <= VARIABLE_LIMIT; i++) {
        if (i)
            value_write_text(&text, separator);
        value_write_text(&text, list->items[i]);
    }
    if (text.length <= VARIABLE_LIMIT)
        return finish_text(call, &text);
    buffer_free(&text);
    return refuse(call, arena_format(call->arena, "would give more than the limit of %d MiB",
                                     VARIABLE_LIMIT_MIB));
}

static const Value *join_list(FunctionCall *call) {
    if (call->arguments[0]->kind != VALUE_LIST)
        return refuse(call, "needs a list, and then a separator");
    return join_with(call, call->arguments[0], call->arguments[1]);
}

static const Value *replace_text(FunctionCall *call) {
    const Value *parts = split_text(call);
    return parts ? join_with(call, parts, call->arguments[2]) : NULL;
}

/* Tabs and line breaks are escaped too, since a parser would change them: CR anywhere, and all
 * three in an attribute. */
static const Value *escape_xml(FunctionCall *call) {
    static const char *const references[] = {
        ['&'] = "&amp;",  ['<'] = "&lt;",  ['>'] = "&gt;",   ['"'] = "&quot;",
        ['\''] = "&#39;", ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;",
    };
    const Value *value = text_argument(call);
    Buffer text = {0};
    for (size_t i = 0; i < value->length; i++) {
        unsigned char byte = (unsigned char)value->text[i];
        if (byte < COUNT_OF(references) && references[byte]) {
            buffer_format(&text, "%s", references[byte]);
        } else if (byte >= ' ') {
            buffer_add_char(&text, (char)byte);
        } else {
            buffer_free(&text);
            return refuse(call, "was given a control character, which XML cannot hold");
        }
    }
    return finish_text(call, &text);
}

static const Value *hash_sha256(FunctionCall *call) {
    const Value *value = text_argument(call);
    Digest digest = sha256_of(value->text, value->length);
    return value_text(call->arena, digest.hex);
}

/* One of the two passes of HMAC (RFC 2104). `key` fills a block. */
static void hash_keyed(const unsigned char *key, unsigned char pad, const void *data, size_t length,
                       unsigned char *digest) {
    Sha256 hash;
    sha256_begin(&hash);
    for (size_t i = 0; i < sizeof hash.block; i++)
        sha256_add(&hash, &(unsigned char){key[i] ^ pad}, 1);
    sha256_add(&hash, data, length);
    sha256_end_bytes(&hash, digest);
}

static const Value *sign_hmac_sha256(FunctionCall *call) {
    const Value *key = text_argument(call);
    const Value *text = template_text_of(call->arena, call->arguments[1]);
    unsigned char block[64] = {0}, inner[32], outer[32];
    if (key->length > sizeof block) {
        Sha256 hash;
        sha256_begin(&hash);
        sha256_add(&hash, key->text, key->length);
        sha256_end_bytes(&hash, block);
    } else {
        memcpy(block, key->text, key->length);
    }
    hash_keyed(block, 0x36, text->text, text->length, inner);
    hash_keyed(block, 0x5C, inner, sizeof inner, outer);
    Digest digest = sha256_spell(outer);
    return value_text(call->arena, digest.hex);
}

static const Value *write_json(FunctionCall *call) {
    Buffer text = {0};
    json_write(&text, call->arguments[0]);
    return finish_text(call, &text);
}

static const Value *read_json(FunctionCall *call) {
    const Value *text = text_argument(call);
    Buffer error = {0}; /* it may quote a part of a secret, which could not be masked */
    const Value *value = json_parse(call->arena, text->text, text->length, &error);
    buffer_free(&error);
    return value ? value : refuse(call, "was given text that is not JSON");
}

static const Function functions[] = {
    {"uuid", 0, 0, "uuid() gives a random UUID", make_uuid, false},
    {"random_int", 2, 2, "random_int(a, b) gives a whole number from a to b", make_random_int,
     false},
    {"random_text", 1, 1, "random_text(n) gives n letters and digits", make_random_text, false},
    {"now", 0, 1, "now() or now(\"-1h\") gives the time in UTC", tell_now, false},
    {"unix_time", 0, 1, "unix_time() or unix_time(\"-1h\") gives seconds since 1970",
     tell_unix_time, false},
    {"length", 1, 1, "length(x) counts characters, items or entries", count_length, true},
    {"add", 2, 2, "add(a, b) gives the exact sum", add_numbers, false},
    {"upper", 1, 1, "upper(text) gives it in capitals", to_upper, false},
    {"lower", 1, 1, "lower(text) gives it in small letters", to_lower, false},
    {"trim", 1, 1, "trim(text) drops the white space at its ends", trim_spaces, false},
    {"replace", 3, 3, "replace(text, old, new) replaces each old", replace_text, false},
    {"split", 2, 2, "split(text, separator) gives a list of its parts", split_text, false},
    {"join", 2, 2, "join(list, separator) gives its items as one text", join_list, false},
    {"base64", 1, 1, "base64(text) encodes it", encode_base64, false},
    {"base64_decode", 1, 1, "base64_decode(text) decodes it", decode_base64, false},
    {"url_encode", 1, 1, "url_encode(text) escapes it for a part of a URL", encode_url, false},
    {"url_decode", 1, 1, "url_decode(text) turns each %XX into its byte", decode_url, false},
    {"xml_escape", 1, 1, "xml_escape(text) escapes it for XML or HTML", escape_xml, false},
    {"sha256", 1, 1, "sha256(text) gives its hash in hexadecimal", hash_sha256, false},
    {"hmac_sha256", 2, 2, "hmac_sha256(key, text) gives its signature in hexadecimal",
     sign_hmac_sha256, false},
    {"to_json", 1, 1, "to_json(x) gives its JSON text", write_json, false},
    {"from_json", 1, 1, "from_json(text) gives the value that it spells", read_json, false},
};

const Function *function_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (text_equal(functions[i].name, name))
            return &functions[i];
    return NULL;
}

static const char *explain_unknown(Arena *arena, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        suggestion_consider(&suggestion, functions[i].name);
    if (suggestion.best)
        return arena_format(arena, "unknown function '%s'; did you mean '%s'?", name,
                            suggestion.best);
    Buffer text = {0};
    buffer_format(&text, "unknown function '%s'; there are", name);
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        buffer_format(&text, "%s %s", i ? "," : "", functions[i].name);
    return buffer_finish(&text, arena);
}

const char *function_find_misuse(Arena *arena, const Term *term) {
    if (term->kind != TERM_CALL)
        return NULL;
    const Function *function = function_find(term->name);
    if (!function)
        return explain_unknown(arena, term->name);
    if (term->count < function->least || term->count > function->most)
        return arena_format(arena, "'%s' takes %s%zu argument%s, not %zu: %s", function->name,
                            function->least < function->most ? "at most " : "", function->most,
                            function->most == 1 ? "" : "s", term->count, function->help);
    const char *misuse = NULL;
    for (size_t i = 0; i < term->count && !misuse; i++)
        misuse = function_find_misuse(arena, &term->arguments[i]);
    return misuse;
}

const Value *function_apply(const Function *function, FunctionCall *call) {
    const Value *result = function->handler(call);
    for (size_t i = 0; result && !function->only_counts && i < FUNCTION_MAX_ARGUMENTS; i++)
        if (call->arguments[i] && secrets_are_in(reported_secrets, call->arguments[i]))
            secrets_add(reported_secrets, result);
    return result;
}

void functions_report_secrets_to(Secrets *secrets) {
    reported_secrets = secrets;
}
