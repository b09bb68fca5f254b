commands merge their defaults through includes:
  files:
    common.yaml: |
      defaults: {run: {env: {A: a, B: b, C: c}}}
      scenes: {shared: {run: echo "$A$B$C" >> "$TRACE"}}
    s.yaml: |
      include: common.yaml
      defaults: {run: {env: {B: x}}}
      scenes:
        t: {depends_on: shared, run: echo "$A$B$C" >> "$TRACE", env: {A: y, C: null}}
  trace: abc yx
reuse sees a changed default, and no unused one:
  files:
    s.yaml: |
      defaults: {run: {env: {A: one}}, start: {cwd: here}}
      scenes:
        seed: {run: echo "$A" >> "$TRACE", reuse: true}
        t: {depends_on: seed}
  runs:
    - {trace: one}
    - {before: sed -i s/here/there/ s.yaml, trace: ""}
    - {before: sed -i s/one/two/ s.yaml, trace: two}
a stored closer keeps its defaults:
  files:
    s.yaml: |
      defaults: {run: {env: {NAME: made}}}
      scenes:
        make: {run: touch "$NAME", reuse: true, closed_by: drop}
        drop: {run: rm "$NAME"}
        t: {depends_on: make}
  runs:
    - {after: test -e made}
    - {before: sed -i s/made/other/ s.yaml, after: test ! -e made -a -e other}
misspelt defaults:
  files:
    s.yaml: |
      defaults:
        htpp: {}
        run: {shel: bash}
        http: {haeders: {}}
      scenes: {t: {run: "true"}}
  exit: 2
  says: ["s.yaml:2:", "'http'?", "s.yaml:3:", "'shell'?", "s.yaml:4:", "'headers'?"]
http defaults stay with their origin:
  files:
    echo.py: |
      import http.server, json
      class Echo(http.server.BaseHTTPRequestHandler):
          def do_POST(self):
              body = self.rfile.read(int(self.headers["Content-Length"])).decode()
              seen = [self.headers.get(name, "-") for name in ("Authorization", "X-Key", "Cookie")]
              self.send_response(307 if self.path.startswith("/v1/away") else 200)
              self.send_header("Location", f"http://localhost:{server.server_port}/")
              self.end_headers()
              self.wfile.write(" ".join([self.path, *seen, body]).encode())
      server = http.server.HTTPServer(("127.0.0.1", 0), Echo)
      print("port", server.server_port, flush=True)
      server.serve_forever()
    s.yaml: |
      vars: {more: {x-key: m}}
      defaults:
        http:
          url: /default
          base_url: http://127.0.0.1:${port}/v1/
          auth: {user: a, password: b}
          headers: {X-Key: k}
          cookies: {c: 1}
          query: {q: 1}
          json: 1
      scenes:
        server:
          start: [python3, echo.py]
          ready: {output: 'port \d+\n'}
          capture: {port: {from: stdout, regex: 'port (\d+)'}}
        t:
          depends_on: server
          steps:
            - {http: {}, expect: {body: "/v1/default?q=1 Basic YTpi k c=1 1"}}
            - http: {url: "//x?q=2", form: {f: 1}, auth: {bearer: t}, headers: {x-key: null}}
              expect: {body: "/v1//x?q=2 Bearer t - c=1 f=1"}
            - http: {auth: null, query: null, headers: "${more}"}
              expect: {body: "/v1/default - m c=1 1"}
            - {http: {headers: {authorization: own}}, expect: {body: {contains: " own k "}}}
            - {http: {auth: {user: c}}, expect: {body: {contains: "Basic Yzpi"}}}
            - {http: "http://localhost:${port}/", expect: {body: "/ - - - 1"}}
            - {http: {base_url: "http://localhost:${port}"}, expect: {body: "/default - - - 1"}}
            - {http: /away, expect: {body: "/ - - - 1"}}
  status: {t: passed}

a failed step is named by its own options, not by the defaults that its act gets apart:
  files:
    s.yaml: |
      defaults: {http: {base_url: "${unset}"}}
      scenes: {t: {http: /x}}
  exit: 1
  says: ["http url: /x (failed"]
check warns of a variable in a default that nothing sets:
  files:
    common.yaml: |
      defaults: {http: {base_url: "${bse}/v1", query: {a: "${row}", b: "${given}", c: "${env.X}${d:-1}${token}"}}}
    s.yaml: |
      include: common.yaml
      scenes:
        t: {matrix: {row: [1]}, steps: [{let: {base: x, token: y}}, {http: /a}]}
  args: check s.yaml --var given=1
  says: ["common.yaml:1:29: warning: undefined variable 'bse'"]
  hides: ["variable 'row'", "variable 'given'", "variable 'env'", "variable 'd'", "variable 'token'"]
