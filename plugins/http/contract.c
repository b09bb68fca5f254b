#include "contract.h"

#include "options.h"

void contract_check(const Request *request, const Response *response, bool is_decoded) {
    if (!option_given("openapi") || !request_is_home(request))
        return;
    const Field *type = fields_find(&response->headers, "Content-Type");
    insdog_value *told = insdog->make_map();
    insdog->put(told, "method", insdog->make_text(request->method));
    insdog->put(told, "path", insdog->make_text(request->url.path));
    insdog->put(told, "status", insdog->make_integer(response->status));
    insdog->put(told, "content_type", insdog->make_text(type ? type->value : NULL));
    if (is_decoded && !response->is_cut)
        insdog->put(told, "body", insdog->make_bytes(response->body.data, response->body.length));
    insdog->check_openapi(told);
}
