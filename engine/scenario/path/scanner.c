#include "scenario/path/scanner.h"

#include "base/json.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

#define DIGITS "0123456789"
#define LARGEST_INDEX ((INT64_C(1) << 53) - 1)

void *scan_fail(Scanner *scanner, const char *error) {
    if (!scanner->error) {
        scanner->error = error;
        scanner->error_at = scanner->at;
    }
    scanner->at = scanner->source->text + scanner->source->length;
    return NULL;
}

void scan_space(Scanner *scanner) {
    scanner->at += strspn(scanner->at, " \t\r\n");
}

bool scan_take(Scanner *scanner, const char *token) {
    bool is_next = text_starts_with(scanner->at, token);
    scanner->at += is_next ? strlen(token) : 0;
    return is_next;
}

bool scan_take_spaced(Scanner *scanner, const char *token) {
    const char *start = scanner->at;
    scan_space(scanner);
    if (scan_take(scanner, token))
        return true;
    scanner->at = start;
    return false;
}

const Value *scan_variable(Scanner *scanner) {
    const PathSource *source = scanner->source;
    if (scanner->next_variable == source->variable_count)
        return NULL;
    const PathVariable *variable = &source->variables[scanner->next_variable];
    if (scanner->at != source->text + variable->start)
        return NULL;
    scanner->next_variable++;
    scanner->at = source->text + variable->end;
    return variable->value;
}

/* The escapes are JSON's, so its parser reads those of the form \uXXXX and their pairs. */
static void read_unicode_escapes(Scanner *scanner, Buffer *out) {
    const char *end = scanner->at;
    while (text_starts_with(end, "\\u") && isxdigit((unsigned char)end[2]) &&
           isxdigit((unsigned char)end[3]) && isxdigit((unsigned char)end[4]) &&
           isxdigit((unsigned char)end[5]))
        end += strlen("\\uXXXX");
    const char *json =
        arena_format(scanner->arena, "\"%.*s\"", (int)(end - scanner->at), scanner->at);
    Buffer error = {0};
    const Value *text = json_parse(scanner->arena, json, strlen(json), &error);
    buffer_free(&error);
    if (!text || !text->length) {
        scan_fail(scanner, "expected four hex digits after \\u, and surrogates in pairs");
        return;
    }
    buffer_add(out, text->text, text->length);
    scanner->at = end;
}

static void read_escape(Scanner *scanner, char quote, Buffer *out) {
    static const char letters[] = "bfnrt/\\";
    static const char meanings[] = "\b\f\n\r\t/\\";
    char letter = scanner->at[1];
    const char *known = letter ? strchr(letters, letter) : NULL;
    if (letter == 'u') {
        read_unicode_escapes(scanner, out);
    } else if (known || letter == quote) {
        buffer_add(out, known ? &meanings[known - letters] : &quote, 1);
        scanner->at += 2;
    } else {
        scan_fail(scanner, "unknown escape; write \\\\ for a backslash");
    }
}

const Value *scan_string(Scanner *scanner) {
    char quote = *scanner->at;
    if (quote != '"' && quote != '\'')
        return NULL;
    Buffer text = {0};
    for (scanner->at++; !scanner->error && *scanner->at != quote;) {
        const Value *variable = scan_variable(scanner);
        if (variable)
            value_write_text(&text, variable);
        else if (*scanner->at == '\\')
            read_escape(scanner, quote, &text);
        else if ((unsigned char)*scanner->at >= ' ')
            buffer_add_char(&text, *scanner->at++);
        else
            scan_fail(scanner, "expected a closing quote");
    }
    const Value *value = value_bytes(scanner->arena, buffer_text(&text), text.length);
    buffer_free(&text);
    scanner->at += !scanner->error;
    return scanner->error ? NULL : value;
}

const Value *scan_name(Scanner *scanner) {
    const char *start = scanner->at;
    if (isdigit((unsigned char)*start))
        return NULL;
    while (isalnum((unsigned char)*scanner->at) || *scanner->at == '_' ||
           (unsigned char)*scanner->at >= 0x80)
        scanner->at++;
    size_t length = (size_t)(scanner->at - start);
    return length ? value_bytes(scanner->arena, start, length) : NULL;
}

const Value *scan_number(Scanner *scanner) {
    const char *start = scanner->at;
    if (*start != '-' && !isdigit((unsigned char)*start))
        return NULL;
    size_t length = strspn(start, DIGITS "+-.eE");
    const Value *number = value_scalar(scanner->arena, VALUE_NUMBER, start, length);
    if (value_kind_of_plain(number->text, length) != VALUE_NUMBER)
        return scan_fail(scanner, "expected a number as JSON spells it");
    scanner->at += length;
    return number;
}

bool scan_integer(Scanner *scanner, int64_t *number) {
    bool is_negative = *scanner->at == '-';
    const char *digits = scanner->at + is_negative;
    size_t length = strspn(digits, DIGITS);
    if (!length)
        return false;
    int64_t size = strtoll(digits, NULL, 10);
    if (size > LARGEST_INDEX || (*digits == '0' && (length > 1 || is_negative))) {
        scan_fail(scanner, "expected an index below 2^53, without a leading zero");
        return false;
    }
    *number = is_negative ? -size : size;
    scanner->at = digits + length;
    return true;
}
