/* A well-behaved plugin that does what its options say. */
#include <insdog/plugin.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *given(const char *option) {
    return insdog->text(insdog->option(option));
}

static void say(const char *text) {
    printf("printed %s\n", text);
    (void)fprintf(stderr, "warned %s\n", text);
    insdog->log("logged %s", text);
    insdog->explain("explained %s", text);
    insdog->attach(given("attach_as") ? given("attach_as") : "said.txt", text, strlen(text));
}

static void probe(void) {
    static int calls;
    insdog->set_result("options", insdog->option(""));
    insdog->set_result("calls", insdog->make_integer(++calls));
    insdog->set_result("body", insdog->option("say"));
    if (given("say"))
        say(given("say"));
    if (given("secret"))
        insdog->add_secret(given("secret"));
    if (given("object"))
        insdog->fail_unless_expected("calls", given("object"));
    if (given("skip"))
        insdog->skip("%s", given("skip"));
    if (given("fail"))
        insdog->fail("%s", given("fail"));
    insdog->integer(insdog->option("number"), 0);
}

static void trace(const char *word) {
    FILE *file = fopen(getenv("TRACE"), "ae");
    if (file && fprintf(file, "%s\n", word))
        (void)fclose(file);
}

/* Leaves the service's id and the folder's path in files, for the test to look at. */
static void open_server(void) {
    const char *folder = insdog->temp_dir();
    const char *command = "[\"sleep\", \"60\"]";
    const insdog_value *service =
        insdog->start_service(insdog->parse_json(command, strlen(command)), NULL);
    FILE *file = folder && service ? fopen("opened", "we") : NULL;
    if (!file)
        return;
    (void)fprintf(file, "service=%s folder=%s\n", insdog->text(insdog->get(service, "pid")),
                  folder);
    (void)fclose(file);
    insdog->set_export("folder", insdog->make_text(folder));
    trace("server");
}

static void close_server(void) {
    if (access(insdog->text(insdog->variable("folder")), F_OK) != 0)
        insdog->fail("the folder went before the closer");
    trace("close_server");
}

static void start(void) {
    insdog->set_result("service",
                       insdog->start_service(insdog->option("command"), insdog->option("env")));
}

INSDOG_PLUGIN {
    static const char *const options[] = {"attach_as", "secret", "object",     "skip",      "fail",
                                          "number",    "login",  "login.user", "login.word"};
    insdog->add_act("probe", probe, 0, "Does as told");
    insdog->add_option("say", INSDOG_SHORTHAND, "in every way");
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        insdog->add_option(options[i], 0, "");
    insdog->add_option("script", INSDOG_CODE, "code; pass values in 'say'");
    insdog->add_result("options", "as they arrived");
    insdog->add_result("calls", "in this worker");
    insdog->add_result("body", "what it said");
    insdog->add_example("probe: {say: hello}");

    insdog->add_act("serve", start, INSDOG_OPENS, "Starts a service");
    insdog->add_option("command", INSDOG_REQUIRED | INSDOG_SHORTHAND, "a list");
    insdog->add_option("env", 0, "a mapping");

    insdog->add_scene("server", open_server, INSDOG_OPENS, "closed_by: close_server");
    insdog->add_scene("kept_server", open_server, INSDOG_OPENS,
                      "reuse: true\nclosed_by: close_server");
    insdog->add_scene("close_server", close_server, 0, NULL);
    insdog->add_scene("mark_folder", NULL, 0,
                      "steps:\n  - run: touch by_shell\n"
                      "  - file: {write: by_act}");
}
