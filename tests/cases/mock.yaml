no route or request outlives its test, with a kept mock, repeats and a kill:
  files:
    s.yaml: |
      execution: {before_all: api}
      scenes:
        api: {mock: {as: api, routes: [{path: /a, body: plain}]}, reuse: true}
        special: {params: [], add_route: {to: "${api}", path: /a, body: special}}
        first:
          steps:
            - {http: "${api.url}/a", expect: {body: plain}}
            - call: special
            - {add_route: {to: "${api}", path: "/${n}", status: 201}, for_each: {n: [b, c]}}
            - {http: "${api.url}/a", expect: {body: special}}
            - {http: "${api.url}/b", expect: {status: 201}}
            - run: test ! -e kill || { rm kill; kill -9 "$(cat pid)"; }
            - {receive: {from: "${api}", for: 0s}, expect: {count: 3}}
        second:
          steps:
            - {receive: {from: "${api}", for: 0s}, expect: {count: 0}}
            - {http: "${api.url}/a", expect: {body: plain}}
            - {http: "${api.url}/c", expect: {status: 404}}
  runs:
    - {args: run s.yaml --repeat 3}
    - {before: touch kill, exit: -9}
    - {args: run s.yaml --scene second, status: {api: reused, second: passed}}
    - {before: touch kill, exit: -9}
    - {args: cleanup}
    - {status: {api: passed}}
tests that overlap keep their own routes and requests:
  files:
    s.yaml: |
      execution: {before_all: api, parallel: true}
      scenes:
        api: {mock: api, reuse: true}
        t:
          matrix: {n: [1, 2, 3, 4, 5, 6, 7, 8]}
          steps:
            - {http: "${api.url}/${n}", expect: {status: 404}}
            - add_route: {to: "${api}", path: "/${n}", body: "is ${n}", delay: 20ms}
            - {http: "${api.url}/${n}", expect: {body: "is ${n}"}}
            - {receive: {from: "${api}", where: {path: "/${n}"}, for: 0s}, expect: {count: 2}}
  runs: [{args: run s.yaml -j 4 --repeat 3}, {args: run s.yaml -j 4 --random}]
a dead mock proves nothing, and its routes need no removal:
  files:
    s.yaml: |
      scenes:
        dead:
          steps:
            - mock: m
            - add_route: {to: "${m}"}
            - run: [sh, -c, 'kill -9 "$0"', "${m.pid}"]
            - {receive: {from: "${m}", for: 5s}, expect: {count: 0}}
        stopped: {steps: [{mock: m}, {add_route: {to: "${m}"}}, {stop: "${m}"}]}
  exit: 1
  status: {dead: failed, stopped: passed}
  hides: [does not answer]
routes match exactly, and answer as written:
  files:
    bytes: "a\0é"
    s.yaml: |
      scenes:
        t:
          steps:
            - mock:
                as: m
                routes:
                  - {path: /id, match: {json: {id: 12345678901234567890, n: 1}}, json: {p: 1.50}}
                  - {path: /u/*/é, match: {query: {a: [1, 2]}, headers: {X-Mode: fast}}}
                  - {method: get, path: /file, body_file: bytes, headers: {X-A: [1, 2]}}
                  - {path: /slow, delay: 1h}
                  - {path: /cut, drop: true}
            - http: {url: "${m.url}/id", body: '{"n": 1.0, "id": 12345678901234567890}'}
              expect: {body: {matches: '1\.50'}, headers.content-type: application/json}
            - {http: {url: "${m.url}/id", json: {id: 12345678901234567891, n: 1}}, expect: {status: 404}}
            - http: {url: "${m.url}/u/a%2Fb/%C3%A9?a=1&a=2&b=x+y", headers: {x-mode: fast}}
            - receive: {from: "${m}", where: {path: /u/a%2Fb/é}}
              expect: {query: {a: ["1", "2"], b: x y}, headers.X-Mode: fast}
            - {http: "${m.url}/file/", expect: {status: 404}}
            - {http: {method: HEAD, url: "${m.url}/file"}, expect: {headers.x-a: "1, 2", headers.content-length: "4"}}
            - run: curl -sS "$URL/file" | cmp - bytes
              env: {URL: "${m.url}"}
            - start: [curl, "${m.url}/slow"]
            - receive: {from: "${m}", where: {path: /slow}}
            - {run: [curl, "${m.url}/cut"], expect: {exit: 52}}
curl's forms and chunks arrive decoded:
  files:
    note.txt: hello
    s.yaml: |
      scenes:
        t:
          steps:
            - mock: {as: m, routes: [{}]}
            - run: [curl, -fsS, -F, a=1, -F, a=2, -F, e=, -F, f=@note.txt, "${m.url}"]
            - receive: ${m}
              expect: {form: {a: ["1", "2"], e: "", f: {filename: note.txt, type: text/plain, size: 5, text: hello}}}
            - run: [curl, -fsSv, -H, "Transfer-Encoding: chunked", -H, "Expect: 100-continue", -d, "a=%C3%A9+b&c", "${m.url}"]
              expect: {stderr: {contains: 100 Continue}}
            - {receive: "${m}", expect: {form: {a: é b, c: ""}, body: "a=%C3%A9+b&c"}}
a body past the limit is refused, recorded, and cannot be judged:
  files:
    s.yaml: |
      scenes:
        t:
          steps:
            - mock: {as: m, routes: [{}]}
            - run: head -c 20000000 /dev/zero | curl -sS -T - -w '%{http_code}' "$URL/big"
              env: {URL: "${m.url}"}
              expect: {stdout: {matches: 8 MiB413$}}
            - run: head -c 9000000 /dev/zero | curl -sS --data-binary @- -w '%{http_code}' "$URL/big"
              env: {URL: "${m.url}"}
              expect: {stdout: {matches: 413$}}
            - {receive: "${m}", expect: {path: /big, matched: false, refused: {contains: 8 MiB}}}
            - {receive: {from: "${m}", where: {path: /other, json.a: 1}, for: 0s}, expect: {count: 0}}
            - {receive: {from: "${m}", where: {body: {contains: x}}, for: 0s}, expect: {count: 0}}
  exit: 1
  says: [since it was refused]
a request that is cut short or has too much in its head is recorded as refused:
  files:
    odd.py: |
      import socket, sys
      for request in (b"PUT /cut HTTP/1.1\r\nContent-Length: 9\r\n\r\nabc",
                      b"GET /head HTTP/1.1\r\nA: " + b"a" * 140000,
                      b"GET /many?" + b"a&" * 10001 + b" HTTP/1.1\r\n\r\n"):
          with socket.create_connection(("127.0.0.1", int(sys.argv[1]))) as client:
              client.sendall(request)
    s.yaml: |
      scenes:
        t:
          steps:
            - mock: {as: m, routes: [{}]}
            - run: [python3, odd.py, "${m.port}"]
            - receive: {from: "${m}", where: {path: "/${name}"}}
              expect: {matched: false, refused: {contains: " "}}
              for_each: {name: [cut, head, many]}
            - http: ${m.url}
a flood cannot be judged, and harms no later test:
  files:
    s.yaml: |
      execution: {before_all: api}
      scenes:
        api: {mock: {as: api, routes: [{}]}, reuse: true}
        flood:
          steps:
            - run: head -c 4000000 /dev/zero > big; curl -fsS -T big "$URL/[1-30]"
              env: {URL: "${api.url}"}
            - {receive: {from: "${api}", where: {path: /none}, for: 0s}, expect: {count: 0}}
        later:
          steps:
            - run: test "$(du -sm "$FOLDER" | cut -f1)" -lt 80
              env: {FOLDER: "${api.folder}"}
            - http: ${api.url}/next
            - {receive: {from: "${api}", for: 0s}, expect: {count: 1}}
  exit: 1
  status: {flood: failed, later: passed}
  says: [limit of 64 MiB]
clients that leave give their connections back:
  files:
    crowd.py: |
      import socket, sys
      crowd = [socket.create_connection(("127.0.0.1", int(sys.argv[1]))) for _ in range(700)]
      for client in crowd:
          client.sendall(b"GET /slow HTTP/1.1\r\nHost: m\r\n\r\n")
    s.yaml: |
      scenes:
        t:
          steps:
            - mock: {as: m, routes: [{path: /slow, delay: 1h}, {}]}
            - run: [python3, crowd.py, "${m.port}"]
            - http: ${m.url}/next
a failed test names the nearest route, and no secret:
  files:
    s.yaml: |
      vars: {word: hunter2-hunter2}
      secrets: [word]
      scenes:
        t:
          steps:
            - mock: {as: m, routes: [{path: /b}, {method: PUT, path: /a, match: {query: {page: 1, w: x}}}]}
            - run: 'curl -s -H "Authorization: Bearer $(echo made-by-app | rev)" "$URL/a?page=2&w=${word}"'
              env: {URL: "${m.url}"}
            - {receive: "${m}", expect: {query.w: "${word}", headers.authorization: {matches: 'yb-.dam$'}}}
            - receive: {from: "${m}", since: open, within: 0s}
        shown:
          steps:
            - mock: m
            - run: 'curl -s -H "Authorization: Bearer $(echo made-by-app | rev)" -d "{\"password\": \"$(echo made-by-app | rev)\"}" "$URL/a?w=${word}"'
              env: {URL: "${m.url}"}
            - receive: {from: "${m}", where: {path: /b}, within: 0s}
  exit: 1
  says: [no route for GET /a; the nearest is PUT /a; the method differs; query.page is "2", came instead, no message came]
  hides: [hunter2-hunter2, ppa-yb-edam]
wrong routes are refused with their places:
  files:
    s.yaml: |
      scenes:
        a: {mock: {routes: [{}, {pth: /a}]}}
        b: {mock: {routes: [{path: "/a?b=1"}]}}
        c: {mock: {routes: [{status: 99}]}}
        d: {mock: {routes: [{json: 1, body: x}]}}
        e: {mock: {routes: [{headers: {A: "x\ny"}}]}}
        f: {mock: {routes: [{body_file: absent}]}}
        g: {add_route: {to: text}}
        h: {mock: {routes: [{delay: soon}]}}
    load.yaml: "scenes: {t: {add_route: {to: x, match: {qery: {}}}}}"
  runs:
    - exit: 1
      status: {h: failed}
      says: ["routes[1]: unknown key 'pth'", belongs in 'match.query', from 200 to 599, exclude each other,
             a line of text, cannot read 'absent', must be a mock]
    - {args: run load.yaml, exit: 2, says: [qery]}
a changed body_file makes a kept mock stale:
  files:
    answer: one
    s.yaml: |
      scenes:
        api: {mock: {as: api, routes: [{body_file: answer}]}, reuse: true}
        t: {depends_on: api, run: 'curl -fsS "$URL" | cmp - answer', env: {URL: "${api.url}"}}
  runs: [{}, {status: {api: reused}}, {before: echo two > answer, status: {api: passed}}]
a page of another origin fetches with no route for the preflight:
  skip_unless: command -v chromium && command -v chromedriver
  files:
    page.html: |
      <script>
      fetch(location.hash.slice(1), {method: 'PUT', credentials: 'include', body: '{"a": 1}',
                                     headers: {'Content-Type': 'application/json', 'X-Mine': 'b'}})
          .then(answer => fetch('/saw?id=' + answer.headers.get('X-Id')));
      </script>
    s.yaml: |
      include: [std:browser]
      scenes:
        t:
          depends_on: browser
          steps:
            - mock: {as: site, routes: [{body_file: page.html, headers: {Content-Type: text/html}}]}
            - mock: {as: api, routes: [{times: 1, headers: {X-Id: 7}}]}
            - browser: {goto: "${site.url}/#${api.url}/a"}
            - {receive: {from: "${site}", where: {path: /saw}}, expect: {query.id: "7"}}
            - {receive: "${api}", expect: {method: PUT, json.a: 1, headers.x-mine: b}}
