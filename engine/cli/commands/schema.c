/* insdog schema */
#include "cli/command.h"

#include "plugin/catalog.h"
#include "scenario/schema/schema.h"

static int schema(Invocation *invocation) {
    static const char *const bundled[] = {BUNDLED_PLUGINS};
    if (invocation->arguments.paths.count) {
        command_fail(invocation,
                     "'schema' takes no path, but got '%s'; 'insdog check' checks files",
                     invocation->arguments.paths.items[0]);
        return EXIT_USAGE;
    }
    Catalog catalog;
    catalog_init(&catalog, NULL, 0);
    const Plugin *plugins[1 + COUNT_OF(bundled)] = {catalog.finder.built_in};
    bool is_whole = true;
    for (size_t i = 0; i < COUNT_OF(bundled); i++) {
        Buffer error = {0};
        plugins[1 + i] = catalog.finder.find(&catalog.finder, bundled[i], ".", &error);
        if (!plugins[1 + i])
            is_whole = command_fail(invocation, "cannot load the plugin '%s': %s", bundled[i],
                                    buffer_text(&error));
        buffer_free(&error);
    }
    if (is_whole)
        schema_write(&invocation->out.pending, plugins, COUNT_OF(plugins));
    catalog_free(&catalog);
    return is_whole ? EXIT_PASSED : EXIT_USAGE;
}

const Command schema_command = {
    .name = "schema",
    .operands = "",
    .summary = "Print the JSON Schema of scenario files, for editors",
    .details = "It covers every key and matcher, the built-in acts and the bundled plugins.\n",
    .examples = "  insdog schema > insdog.schema.json\n",
    .groups = (const OptionGroup *const[]){&general_options, NULL},
    .run = schema,
};
