/* The acts `mock` and `add_route`. */
#include "../sources/source.h"
#include "route.h"

#include <errno.h>
#include <string.h>
#include <sys/random.h>

static void mock(void) {
    const insdog_value *written = insdog->option("routes");
    int64_t port = insdog->option("port") ? insdog->integer(insdog->option("port"), -1) : 0;
    if (port < 0 || port > UINT16_MAX) {
        insdog->error("'port' must be from 0 to %d", UINT16_MAX);
        return;
    }
    if (written && insdog->kind(written) != INSDOG_LIST) {
        insdog->error("'routes' must be a list");
        return;
    }
    insdog_value *routes = insdog->make_list();
    for (size_t i = 0; i < insdog->length(written); i++) {
        const insdog_value *route =
            route_read(insdog->item(written, i), insdog->format("routes[%zu]: ", i), NULL);
        if (!route)
            return;
        insdog->append(routes, route);
    }
    insdog_value *settings = insdog->make_map();
    insdog->put(settings, "port", insdog->make_integer(port));
    insdog->put(settings, "routes", routes);
    source_start("insdog-mock", "mock", settings);
}

/* The removal is owed before the route exists, so that no kill can leave the route behind. */
static void add_route(void) {
    const insdog_value *handle = source_option("to", "mock", "a mock");
    insdog_value *route = handle ? route_read(insdog->option(""), "", "to") : NULL;
    unsigned long long random = 0;
    if (!route)
        return;
    if (getrandom(&random, sizeof random, 0) != sizeof random) {
        insdog->error("cannot choose an id for the route: %s", strerror(errno));
        return;
    }
    const insdog_value *id = insdog->make_text(insdog->format("route-%llx", random));
    insdog_value *removal = insdog->make_map();
    insdog->put(removal, "from", handle);
    insdog->put(removal, "id", id);
    insdog->put(route, "id", id);
    insdog_value *request = insdog->make_map();
    insdog->put(request, "add", route);
    if (insdog->defer("remove_route", removal))
        source_ask(handle, request);
}

static void remove_route(void) {
    const insdog_value *handle = source_option("from", "mock", "a mock");
    insdog_value *request = insdog->make_map();
    insdog->put(request, "remove", insdog->option("id"));
    if (handle && source_is_alive(handle))
        source_ask(handle, request);
}

INSDOG_PLUGIN {
    insdog->add_act("mock", mock, INSDOG_OPENS,
                    "Starts an HTTP server that answers by routes, and records for `receive`");
    insdog->add_option("as", INSDOG_NAME | INSDOG_SHORTHAND, "the variable that holds the mock");
    insdog->add_option("routes", 0, "a list; each has the options of add_route, less `to`");
    insdog->add_option("port", INSDOG_SCALAR, "on 127.0.0.1; default: a free one");
    insdog->add_result("url", "http://127.0.0.1:PORT");
    insdog->add_result("port", "that it listens on");
    insdog->add_result("pid", "of its server");
    insdog->add_result("log", "the path of its server's log");
    insdog->add_example("mock: {as: payments, routes: [{path: /charges, json: {id: c1}}]}");

    insdog->add_act("add_route", add_route, INSDOG_DEFERS,
                    "Puts a route before a mock's others, until this scene closes");
    insdog->add_option("to", INSDOG_REQUIRED, "the mock");
    route_declare_options();
    insdog->add_example("add_route: {to: \"${payments}\", path: /charges, status: 402}");

    insdog->add_act("remove_route", remove_route, 0, "The step that add_route defers");
    insdog->add_option("from", INSDOG_REQUIRED, "the mock");
    insdog->add_option("id", INSDOG_REQUIRED | INSDOG_SCALAR, "the id that add_route chose");
}
