#include "scenario/text/tags.h"

#include "scenario/text/characters.h"

#include <string.h>

enum { LIMIT_TAG_DIRECTIVES = 1000 };

static bool is_text_tag(const char *tag) {
    return text_equal(tag, YAML_STR_TAG) || text_equal(tag, "!");
}

void tags_check(const Reader *reader, const Value *place, const char *tag) {
    static const char *const known[] = {YAML_NULL_TAG,  YAML_BOOL_TAG, YAML_INT_TAG,
                                        YAML_FLOAT_TAG, YAML_SEQ_TAG,  YAML_MAP_TAG};
    if (!tag || is_text_tag(tag))
        return;
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (text_equal(tag, known[i]))
            return;
    READER_ERROR(reader, place, "unknown YAML tag '%s'; quote text that starts with '!'", tag);
}

ValueStyle tags_scalar_style(yaml_scalar_style_t style, const char *tag) {
    if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE)
        return VALUE_BLOCK;
    return style == YAML_PLAIN_SCALAR_STYLE && !(tag && is_text_tag(tag)) ? VALUE_PLAIN
                                                                          : VALUE_QUOTED;
}

/* libyaml compares each %TAG with all before it. */
bool tags_check_directives(const Reader *reader) {
    size_t count = 0;
    const Source *source = reader->source;
    for (const char *at = source->text; (at = strstr(at, "%TAG")); at++) {
        bool starts_line = at == source->text || at[-1] == '\n' || (unsigned char)at[-1] >= 0x80;
        if (starts_line && ++count > LIMIT_TAG_DIRECTIVES) {
            diagnose(reader->diagnostics, SEVERITY_ERROR,
                     place_after((Place){source, 1, 1}, source->text, at),
                     "more than the limit of %d %%TAG directives", LIMIT_TAG_DIRECTIVES);
            return false;
        }
    }
    return true;
}
