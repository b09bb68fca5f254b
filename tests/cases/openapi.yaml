operations, statuses, media types and bodies are held to the document:
  files:
    server.yaml: &server |
      scenes:
        api: {mock: {as: api, routes: [{path: /v1/users/*, json: {id: 1}}, {path: /v1/ping, status: 204}]}}
        answer:
          params: {path: /v1/users/7, method: GET, status: 200, type: application/json, body: '{"id": 1}'}
          add_route:
            {to: "${api}", method: "${method}", path: "${path}", status: "${status}", body: "${body}",
             headers: {Content-Type: "${type}"}}
    shared/defaults.yaml: &defaults |
      defaults: {http: {base_url: "${api.url}/v1", openapi: spec/api.yaml}}
    shared/spec/api.yaml: &api |
      openapi: 3.0.3
      servers: [{url: "https://{host}/{version}/", variables: {host: {default: a}, version: {default: v2, enum: [v2, v1]}}}]
      paths:
        /users/{id}: {$ref: paths/user.yaml}
        /users/me: {get: {responses: {200: {content: {"*/*": {schema: {required: [name]}}}}}}}
        /ping: {get: {responses: {204: {description: alive}, 302: {description: moved}}}}
        /health: {servers: [{url: /}], get: {responses: {default: {content: {text/*: {schema: {type: string, maxLength: 2}}}}}}}
      components:
        responses:
          User: {content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}}
        schemas:
          User: {required: [id], properties: {id: {format: int32}, born: {type: string, format: date, nullable: true}}}
    shared/spec/paths/user.yaml: &user |
      get:
        responses:
          2XX: {$ref: "../api.yaml#/components/responses/User"}
          202: {description: later}
    s.yaml: |
      include: [server.yaml, shared/defaults.yaml]
      execution: {before_all: api}
      scenes:
        fits: {http: /users/7}
        nullable: {steps: [{call: answer, with: {body: '{"id": 1, "born": null}'}}, {http: /users/7}]}
        own_server: {steps: [{call: answer, with: {path: /health, type: text/plain, body: ok}}, {http: "${api.url}/health"}]}
        long_text: {steps: [{call: answer, with: {path: /health, type: text/plain, body: bad}}, {http: "${api.url}/health"}]}
        concrete: {http: /users/m%65}
        no_base: {http: "${api.url}/users/7", expect: {status: 404}}
        no_method: {http: {method: PUT, url: /users/7}}
        no_status: {steps: [{call: answer, with: {status: 404}}, {http: /users/7, expect: {status: 404}}]}
        skips: {steps: [{call: answer, with: {status: 503}}, {http: /users/7, skip_if: {status: 503}}]}
        exact_status: {steps: [{call: answer, with: {status: 202}}, {http: /users/7}]}
        no_type: {steps: [{call: answer, with: {type: text/html}}, {http: /users/7}]}
        empty: {steps: [{call: answer, with: {body: ""}}, {http: /users/7}]}
        saved: {steps: [{call: answer, with: {body: "{}"}}, {http: {url: /users/7, save_to: out}}]}
        huge:
          steps:
            - run: head -c 17000000 /dev/zero > big.json
            - start: [python3, -u, -m, http.server, "0", --bind, 127.0.0.1]
              ready: {output: 'port \d+ '}
              capture: {port: {from: stdout, regex: 'port (\d+)'}}
            - http: {url: "http://127.0.0.1:${port}/big.json", save_to: out, openapi: files.yaml}
        redirected:
          steps:
            - add_route: {to: "${api}", path: /v1/ping, status: 302, headers: {Location: /v1/users/7}}
            - http: /ping
        redirected_astray:
          steps:
            - add_route: {to: "${api}", path: /v1/ping, status: 302, headers: {Location: /v1/users/me}}
            - http: /ping
        undeclared_redirect:
          steps:
            - add_route: {to: "${api}", path: /v1/ping, status: 301, headers: {Location: /v1/users/7}}
            - http: /ping
        left_out: {http: {url: /users/me, openapi: null}}
        own_path: {http: {url: /users/7, openapi: shared/spec/api.yaml}}
    files.yaml: |
      {openapi: 3.1.0, paths: {"/{name}.json": {get: {responses: {200: {content: {application/json: {schema: {type: object}}}}}}}}}
  exit: 1
  status: {fits: passed, nullable: passed, own_server: passed, long_text: failed, concrete: failed, no_base: failed,
           no_method: failed, no_status: failed, skips: skipped, exact_status: failed, no_type: failed, empty: failed,
           saved: failed, huge: failed, redirected: passed, redirected_astray: failed, undeclared_redirect: failed,
           left_out: passed, own_path: passed}
  says: [fails maxLength, "GET /users/me: json lacks the required 'name'", "paths follow /v2", "/users/{id} has no PUT",
         the status 404 is not declared, it should have no body, the content type text/html is not declared,
         it is empty, lacks the required 'id', the body is too large, the status 301 is not declared,
         4 of 4 operations reached in shared/spec/api.yaml]
  hides: [openapi folder]
coverage counts calls and closers under -j, and merge joins it:
  files:
    server.yaml: *server
    shared/defaults.yaml: *defaults
    shared/spec/api.yaml: *api
    shared/spec/paths/user.yaml: *user
    s.yaml: |
      include: [server.yaml, shared/defaults.yaml]
      execution: {before_all: api}
      scenes:
        fetch: {params: [], http: /users/7}
        ping: {http: /ping}
        first: {call: fetch}
        opener: {run: "true", depends_on: api, closed_by: ping}
        second: {run: "true", depends_on: opener}
  runs:
    - args: run s.yaml -j 2
      says: [2 of 4 operations]
      report: {openapi: [{document: shared/spec/api.yaml, not_reached: [GET /health, GET /users/me]}]}
    - {args: run s.yaml --shard 1/2 --report json=1.json, says: [1 of 4 operations]}
    - {args: run s.yaml --shard 2/2 --report json=2.json, says: [1 of 4 operations]}
    - {args: merge 1.json 2.json, says: [2 of 4 operations]}
formats are asserted here, and not by matches_schema:
  files:
    api.yaml: |
      openapi: 3.1.0
      paths:
        /:
          get:
            responses:
              200:
                content:
                  application/json:
                    schema:
                      properties:
                        {date: {format: date}, date-time: {format: date-time}, time: {format: time}, uuid: {format: uuid},
                         email: {format: email}, hostname: {format: hostname}, ipv4: {format: ipv4}, ipv6: {format: ipv6},
                         uri: {format: uri}, uri-reference: {format: uri-reference}, byte: {format: byte},
                         int32: {format: int32}, int64: {format: int64}}
    s.yaml: |
      scenes:
        t:
          steps:
            - mock: {as: api}
            - add_route:
                to: "${api}"
                json: {date: "2024-02-29", date-time: "2024-01-31T23:59:60.5+01:00", time: "01:02:03Z",
                       uuid: 123e4567-e89b-12d3-a456-426614174000, email: a.b+c@d.example, hostname: a-b.example,
                       ipv4: 10.0.0.1, ipv6: "::1", uri: "urn:a%20b", uri-reference: ../a, byte: YQ==,
                       int32: -2147483648, int64: 9223372036854775807}
            - http: {url: "${api.url}/", openapi: api.yaml}
            - call: refused
              with: {json: "${bad}"}
              for_each:
                bad: [{date: "2023-02-29"}, {date-time: "2024-01-31T10:00:00"}, {time: "24:00:00Z"}, {uuid: "123"},
                      {email: a..b@c}, {hostname: -a}, {ipv4: 10.0.0.256}, {ipv6: "1::2::3"}, {uri: /a},
                      {uri-reference: "a%2"}, {byte: YQ=}, {int32: 2147483648}, {int64: 9223372036854775808}]
            - add_route: {to: "${api}", json: {date: never}}
            - http: "${api.url}/"
              expect: {json: {matches_schema: "api.yaml#/paths/~1/get/responses/200/content/application~1json/schema"}}
        refused:
          params: [json]
          steps:
            - add_route: {to: "${api}", json: "${json}"}
            - {http: {url: "${api.url}/", openapi: api.yaml}, expect_failure: true}
  status: {t: passed}
a broken document is reported by check, and never passes:
  files:
    circle.yaml: '{openapi: 3.1.0, paths: {/a: {$ref: "#/paths/~1a"}}}'
    old.yaml: '{swagger: "2.0", paths: {}}'
    part.yaml: |
      openapi: 3.1.0
      paths:
        /a: {get: {responses: {200: {content: {application/json: {schema: {type: text}}}}}}}
        /b: {get: {responses: {200: {content: {application/json: {schema: {type: object}}}}}}}
    s.yaml: |
      execution: {before_all: api}
      scenes:
        api: {mock: {as: api, routes: [{json: {}}]}}
        circle: {http: {url: "${api.url}/a", openapi: circle.yaml}, expect_failure: true}
        old: {http: {url: "${api.url}/a", openapi: old.yaml}}
        missing: {http: {url: "${api.url}/a", openapi: none.yaml}}
        bad_schema: {http: {url: "${api.url}/a", openapi: part.yaml}, expect_failure: true}
        read_once: {steps: [{run: "echo '[' > part.yaml"}, {http: {url: "${api.url}/b", openapi: part.yaml}}]}
    list.yaml: 'scenes: {t: {http: {url: /a, openapi: [a]}}}'
  runs:
    - {args: check s.yaml, says: [leads in a circle, version 3.0 or 3.1, "cannot read 'none.yaml'", "'type' must be"]}
    - {exit: 1, status: {circle: failed, old: failed, missing: failed, bad_schema: failed, read_once: passed}}
    - {args: check list.yaml, exit: 2, says: [must name a file]}
