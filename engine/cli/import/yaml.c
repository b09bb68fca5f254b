#include "cli/import/yaml.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

/* A scenario, its scenes and each scene are blocks; what is deeper may be on one line. */
enum { FIRST_INLINE_DEPTH = 3, WIDEST_INLINE = 72 };

static int add_output(void *out, unsigned char *bytes, size_t length) {
    buffer_add(out, bytes, length);
    return 1;
}

/* Whether any reader of YAML could take the text for something else if it had no quotes. The
 * emitter itself quotes what would break the syntax. */
static bool needs_quotes(const Value *value) {
    bool truth = false;
    if (value->kind != VALUE_TEXT || value->style == VALUE_PLAIN)
        return false;
    return value_kind_of_plain(value->text, value->length) != VALUE_TEXT ||
           value_to_bool(value, &truth) || isdigit((unsigned char)value->text[0]) ||
           strchr("~<=", value->text[0]);
}

static bool emit_scalar(yaml_emitter_t *emitter, const Value *value) {
    yaml_event_t event;
    yaml_scalar_style_t style = YAML_PLAIN_SCALAR_STYLE;
    if (strchr(value->text, '\n'))
        style = YAML_DOUBLE_QUOTED_SCALAR_STYLE;
    else if (needs_quotes(value))
        style = YAML_SINGLE_QUOTED_SCALAR_STYLE;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (yaml_char_t *)value->text,
                                        (int)value->length, 1, 1, style) &&
           yaml_emitter_emit(emitter, &event);
}

static size_t slot_count(const Value *collection) {
    return (size_t)collection->length * (collection->kind == VALUE_MAP ? 2 : 1);
}

static size_t width_on_one_line(const Value *value) {
    size_t width = value_is_scalar(value) ? value->length : 0;
    for (size_t i = 0; !value_is_scalar(value) && i < slot_count(value); i++)
        width += width_on_one_line(value->items[i]) + strlen(", ");
    return width;
}

static bool emit_value(yaml_emitter_t *emitter, const Value *value, int depth) {
    if (value_is_scalar(value))
        return emit_scalar(emitter, value);
    bool is_map = value->kind == VALUE_MAP;
    bool is_inline = depth >= FIRST_INLINE_DEPTH && width_on_one_line(value) <= WIDEST_INLINE;
    yaml_event_t event;
    if (is_map)
        yaml_mapping_start_event_initialize(
            &event, NULL, NULL, 1, is_inline ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                             is_inline ? YAML_FLOW_SEQUENCE_STYLE
                                                       : YAML_BLOCK_SEQUENCE_STYLE);
    bool is_written = yaml_emitter_emit(emitter, &event);
    for (size_t i = 0; is_written && i < slot_count(value); i++)
        is_written = emit_value(emitter, value->items[i], depth + 1);
    if (is_map)
        yaml_mapping_end_event_initialize(&event);
    else
        yaml_sequence_end_event_initialize(&event);
    return is_written && yaml_emitter_emit(emitter, &event);
}

bool import_write_yaml(Buffer *out, const Value *document) {
    yaml_emitter_t emitter;
    yaml_event_t event;
    if (!yaml_emitter_initialize(&emitter))
        return false;
    yaml_emitter_set_output(&emitter, add_output, out);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    bool is_written = yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
                      yaml_emitter_emit(&emitter, &event) &&
                      yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
                      yaml_emitter_emit(&emitter, &event) && emit_value(&emitter, document, 0) &&
                      yaml_document_end_event_initialize(&event, 1) &&
                      yaml_emitter_emit(&emitter, &event) && yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
    return is_written;
}
