/* usage: parse_events FILE
 * The floor for loading a scenario: has libyaml parse the file, and keeps nothing. */
#include <stdio.h>
#include <yaml.h>

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    yaml_parser_t parser;
    if (!file || !yaml_parser_initialize(&parser))
        return 2;
    yaml_parser_set_input_file(&parser, file);

    long mappings = 0;
    yaml_event_type_t type = YAML_NO_EVENT;
    yaml_event_t event;
    while (type != YAML_STREAM_END_EVENT && yaml_parser_parse(&parser, &event)) {
        type = event.type;
        mappings += type == YAML_MAPPING_START_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    fclose(file);
    printf("%ld mappings\n", mappings);
    return type == YAML_STREAM_END_EVENT ? 0 : 1;
}
