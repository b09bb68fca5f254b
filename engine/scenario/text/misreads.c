#include "scenario/text/misreads.h"

#include "scenario/text/characters.h"

#include <ctype.h>
#include <string.h>

/* Inside brackets libyaml takes any `?` for the mark of a key, even with no space after it. */
static void warn_of_question_mark(const Reader *reader, const Written *written) {
    Place place = place_of(reader->source, written->value);
    place.column--;
    diagnose(reader->diagnostics, SEVERITY_WARNING, place,
             "inside { } or [ ] this '?' is dropped, and what follows is read as a key; put the "
             "whole text in quotes, or a space after the '?' if a key is meant");
}

/* libyaml ends an anchor's name at a `:` or `?`, and reads the rest as content. */
static void check_anchor(const Reader *reader, const Written *written) {
    const char *at = written->start;
    if (*at == '!') {
        at += strcspn(at, " \t\n");
        at += strspn(at, " \t\n");
    }
    if (at >= written->end || *at != '&')
        return;
    for (at++; isalnum((unsigned char)*at) || *at == '_' || *at == '-';)
        at++;
    if (*at == ':' || *at == '?')
        diagnose(
            reader->diagnostics, SEVERITY_WARNING,
            place_after(place_of(reader->source, written->value), written->start, at),
            "an anchor's name ends before this '%c', so the rest is not read as part of it; "
            "use only letters, digits, '_' and '-', or put text that starts with '&' in quotes",
            *at);
}

void misreads_check(const Reader *reader, const Written *written) {
    if (written->start == written->end)
        return;
    if (written->is_in_flow && written->is_key && written->start[-1] == '?')
        warn_of_question_mark(reader, written);
    if (*written->start == '&' || *written->start == '!')
        check_anchor(reader, written);
}
