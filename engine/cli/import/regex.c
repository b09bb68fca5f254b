/* In CMake's regular expressions, `\` makes any character literal but
 * is itself literal in a class, braces are literal, `.` matches a line break, and `$` is the very
 * end. */
#include "cli/import/regex.h"

#include "base/text.h"

#include <string.h>

enum { DEEPEST_GROUP = 100 };

typedef struct Translator {
    const char *at;
    Buffer *out;
    const char *problem;
    int depth;
    bool has_dot;
} Translator;

/* Each function that returns bool tells whether what it read always matches some text. */
static bool translate_alternatives(Translator *self);

static bool refuse(Translator *self, const char *problem) {
    self->problem = self->problem ? self->problem : problem;
    return false;
}

/* Copies one character as a literal, and returns its code. */
static uint32_t copy_literal(Translator *self, const char *special) {
    static const char controls[] = "\n\r\t";
    uint32_t code = (unsigned char)*self->at;
    size_t size = utf8_decode(self->at, strnlen(self->at, 4), &code);
    size = size ? size : 1;
    const char *control = strchr(controls, *self->at);
    if (control || strchr(special, *self->at))
        buffer_add_char(self->out, '\\');
    buffer_add(self->out, control ? &"nrt"[control - controls] : self->at, size);
    self->at += size;
    return code;
}

/* A `-` that is neither first nor last makes a range from the character before it, even if that
 * one ended a range. */
static bool translate_class(Translator *self) {
    static const char special[] = "\\[]^-";
    bool is_negated = *self->at == '^';
    self->at += is_negated;
    buffer_add_text(self->out, is_negated ? "[^" : "[");
    /* PCRE2 takes [:x:], [.x.] and [=x=] for POSIX classes. */
    if (*self->at && strchr(":.=", *self->at))
        buffer_add_char(self->out, '\\');
    uint32_t previous = *self->at ? copy_literal(self, special) : 0;
    bool ended_range = false;
    while (*self->at && *self->at != ']') {
        bool is_range = *self->at == '-' && self->at[1] && self->at[1] != ']';
        if (is_range && ended_range)
            buffer_format(self->out, "\\x{%x}", previous);
        if (is_range)
            buffer_add_char(self->out, *self->at++);
        uint32_t code = copy_literal(self, special);
        if (is_range && code < previous)
            return refuse(self, "a range that runs backwards");
        previous = code;
        ended_range = is_range;
    }
    if (!*self->at)
        return refuse(self, "an unclosed [");
    buffer_add_char(self->out, *self->at++);
    return true;
}

static bool translate_group(Translator *self) {
    if (++self->depth > DEEPEST_GROUP)
        return refuse(self, "too many groups");
    buffer_add_char(self->out, '(');
    bool has_width = translate_alternatives(self);
    self->depth--;
    if (*self->at != ')')
        return refuse(self, "an unclosed (");
    buffer_add_char(self->out, *self->at++);
    return has_width;
}

static bool is_repeat(char character) {
    return character == '*' || character == '+' || character == '?';
}

static bool translate_atom(Translator *self) {
    char first = *self->at;
    if (is_repeat(first))
        return refuse(self, "a *, + or ? with nothing to repeat");
    if (strchr("^$.[(\\", first))
        self->at++;
    switch (first) {
    case '^':
    case '$': /* PCRE2 repeats only a group of an anchor */
        buffer_format(self->out, is_repeat(*self->at) ? "(%s)" : "%s", first == '^' ? "^" : "\\z");
        return false;
    case '.':
        self->has_dot = true;
        buffer_add_char(self->out, '.');
        return true;
    case '[':
        return translate_class(self);
    case '(':
        return translate_group(self);
    default:
        if (!*self->at)
            return refuse(self, "a \\ at its end");
        copy_literal(self, "\\^$.[]|()?*+{}");
        return true;
    }
}

static bool translate_piece(Translator *self) {
    bool has_width = translate_atom(self);
    char repeat = *self->at;
    if (!is_repeat(repeat))
        return has_width;
    if (!has_width && repeat != '?')
        return refuse(self, "a * or + after what can be empty");
    buffer_add_char(self->out, *self->at++);
    return repeat == '+';
}

static bool translate_alternatives(Translator *self) {
    bool all_have_width = true;
    for (;;) {
        bool has_width = false;
        while (*self->at && *self->at != '|' && *self->at != ')' && !self->problem)
            has_width |= translate_piece(self);
        all_have_width &= has_width;
        if (*self->at != '|' || self->problem)
            return all_have_width;
        buffer_add_char(self->out, *self->at++);
    }
}

const char *import_regex(Buffer *out, const char *pattern, bool *has_dot) {
    Buffer translated = {0};
    Translator self = {.at = pattern, .out = &translated};
    translate_alternatives(&self);
    if (*self.at)
        refuse(&self, "a ) that closes nothing");
    if (!self.problem) {
        buffer_add_text(out, buffer_text(&translated));
        *has_dot |= self.has_dot;
    }
    buffer_free(&translated);
    return self.problem;
}
