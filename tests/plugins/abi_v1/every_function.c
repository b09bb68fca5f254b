/* Calls every function of the version 1 table, through the version 1 header. Neither file may ever
 * change: they stand for the plugins that people have already built. */
#include "plugin.h"

#include <string.h>
#include <unistd.h>

#define CHECK(condition) ((condition) ? (void)0 : insdog->fail("wrong: %s", #condition))

static int says(const char *text, const char *expected) {
    return text && strcmp(text, expected) == 0;
}

static void read_values(void) {
    const insdog_value *data = insdog->option("data");
    const insdog_value *list = insdog->get(data, "list");
    CHECK(insdog->kind(data) == INSDOG_MAP && insdog->kind(list) == INSDOG_LIST);
    CHECK(insdog->kind(NULL) == INSDOG_NULL && !insdog->text(NULL));
    CHECK(insdog->length(list) == 3 && !insdog->item(list, 3));
    CHECK(says(insdog->key(data, 0), "list") && !insdog->get(data, "absent"));
    CHECK(says(insdog->json(list), "[42,true,\"1m\"]"));
    CHECK(insdog->integer(insdog->item(list, 0), 0) == 42 && insdog->integer(NULL, 5) == 5);
    CHECK(insdog->boolean(insdog->item(list, 1), 0));
    CHECK(insdog->milliseconds(insdog->item(list, 2), 0) == 60000);
    CHECK(says(insdog->text(insdog->variable("name")), "ann") && !insdog->variable("absent"));
    CHECK(says(insdog->text(insdog->expand(insdog->make_text("${name}!"))), "ann!"));
    CHECK(insdog->time_left() > 0);
}

static const insdog_value *make_values(void) {
    const char *big = "12345678901234567890123";
    insdog_value *list = insdog->make_list();
    insdog_value *map = insdog->make_map();
    insdog->append(list, insdog->make_integer(-1));
    insdog->append(list, insdog->make_bytes("abc", 2));
    insdog->append(list, insdog->parse_json(big, strlen(big)));
    insdog->append(list, NULL);
    insdog->put(map, insdog->format("key%d", 1), list);
    CHECK(!insdog->parse_json("{", 1));
    CHECK(*(const char *)insdog->allocate(1) == 0);
    return map;
}

static void open_things(void) {
    insdog_value *command = insdog->make_list();
    insdog->append(command, insdog->make_text("sleep"));
    insdog->append(command, insdog->make_text("60"));
    const insdog_value *service = insdog->start_service(command, NULL);
    const char *folder = insdog->temp_dir();
    CHECK(insdog->integer(insdog->get(service, "pid"), 0) > 0 && insdog->get(service, "log"));
    CHECK(folder && access(folder, W_OK) == 0);
    CHECK(insdog->free_port() > 0);
}

static void everything(void) {
    CHECK(insdog->size >= sizeof(insdog_host) && insdog->version >= 1);
    read_values();
    open_things();
    CHECK(!insdog->expect_holds());
    insdog->set_result("made", make_values());
    CHECK(insdog->expect_holds());
    insdog->fail_unless_expected("made", "nobody expects it");
    insdog->set_export("exported", insdog->make_text("yes"));
    insdog->assert_variables(insdog->option("variables"));
    insdog->add_secret("hidden");
    insdog->log("logged %s", "hidden");
    insdog->explain("explained %d", 1);
    insdog->attach("attached.txt", "bytes", 5);
}

static void cut(void) {
    insdog->set_result("start", insdog->make_text("abc"));
    insdog->mark_cut("start");
}

static void skip(void) {
    insdog->skip("skipped %d", 1);
}

static void fail(void) {
    insdog->fail("failed %d", 1);
}

INSDOG_PLUGIN {
    insdog->keep_state();
    insdog->add_act("everything", everything, INSDOG_OPENS, "Calls the host");
    insdog->add_option("data", INSDOG_REQUIRED, "to read");
    insdog->add_option("variables", INSDOG_REQUIRED, "to assert");
    insdog->add_result("made", "values");
    insdog->add_example("everything: {data: {}, variables: {}}");
    insdog->add_act("cut", cut, 0, "Gives the start of something");
    insdog->add_scene("skips", skip, 0, NULL);
    insdog->add_scene("fails", fail, 0, "tags: failing");
}
