steps run in order up to the first failure:
  scenes:
    t:
      steps:
        - run: echo one >> "$TRACE"
        - {name: the middle step, run: exit 4}
        - run: echo three >> "$TRACE"
  trace: t one
  says: [the middle step]
  exit: 1

a list is run without a shell:
  scenes: {t: {run: [echo, "$HOME; *"], expect: {stdout: "$HOME; *"}}}

a command runs in the folder of the file that defines its scene:
  scenarios:
    lib/common: {scenes: {there: {run: test -e marker}}}
    s: {include: lib/common.yaml, scenes: {t: {depends_on: there, run: test -e marker, cwd: lib}}}
  files: {lib/marker: ""}
  trace: there t

a missing folder fails the step and is named:
  scenes: {t: {run: "true", cwd: nowhere-at-all}}
  says: [nowhere-at-all]
  exit: 1

a step's env wins over the file's:
  scenarios:
    s:
      vars: {who: ann}
      env: {A: file, B: file}
      scenes: {t: {run: echo "$A $B", env: {B: "${who}"}, expect: {stdout: file ann}}}

stdin is empty unless given:
  vars: {who: ann}
  scenes:
    empty: {run: wc -c, expect: {stdout: 0}}
    given: {run: cat, stdin: "hello ${who}", expect: {stdout: hello ann}}

a command may leave a large stdin unread:
  scenes:
    big: {run: seq 100000, capture: {text: stdout}}
    t: {depends_on: big, run: "true", stdin: "${text}"}

shell chooses the shell:
  skip_unless: command -v bash
  scenes: {t: {run: "a=(x y); echo ${a[1]}", shell: bash, expect: {stdout: "y"}}}

exit 0 is expected unless expect has exit:
  scenes:
    other: {run: echo a; exit 1, expect: {stdout: a}}
    named: {run: echo oops >&2; exit 1, expect: {exit: 1, stderr: oops}}
    unmet: {run: "true", expect: {exit: 1}}
  status: {other: failed, named: passed, unmet: failed}
  exit: 1

a command that a signal ends has failed:
  scenes: {t: {run: kill -KILL $$}}
  status: {t: failed}
  exit: 1

durations have units, and a bare number is seconds:
  scenes:
    a: {timeout: 1h30m, run: sleep 0.1}
    b: {timeout: 20, run: sleep 0.1}
    c: {steps: [{run: sleep 60, timeout: 100ms}]}
  status: {a: passed, b: passed, c: failed}
  exit: 1

a scene's timeout covers all its steps:
  scenes: {t: {timeout: 1s, steps: [{run: sleep 0.6}, {run: sleep 0.6}, {run: touch late}]}}
  after: test ! -e late
  exit: 1

a command that ignores TERM is killed:
  scenes: {t: {timeout: 500ms, run: 'trap "" TERM; sleep 60'}}
  status: {t: failed}
  exit: 1

a step's retry repeats that step alone:
  scenes: {t: {steps: [{run: 'echo try >> "$TRACE"; test "$(grep -c try "$TRACE")" = 3', retry: 5}]}}
  trace: t try try try

a service that ends first fails with its log:
  scenes:
    server: {start: "echo NO CONFIG | tr A-Z a-z >&2", ready: {output: listening}}
    t: {depends_on: server}
  status: {server: failed, t: blocked}
  says: [no config]
  exit: 1

a service that never gets ready times out and is stopped:
  scenes: {server: {start: "echo $$ > server.pid; exec sleep 60", ready: {output: never}, timeout: 1s}}
  after: '! kill -0 "$(cat server.pid)"'
  exit: 1

a service is ready when its port answers:
  files:
    free.py: |
      import socket
      print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])
  execution: {main: [t]}
  scenes:
    port: {run: python3 free.py, capture: {port: stdout}}
    server:
      depends_on: port
      start: sleep 0.3; exec python3 -m http.server --bind 127.0.0.1 "$port"
      ready: {port: "${port}"}
    t: {depends_on: server, run: 'curl -sf "http://127.0.0.1:$port/free.py"'}
  trace: port server t

a service's log can be captured, and it stops after its closer:
  scenes:
    server:
      start: echo $$ > server.pid; echo "I am $$."; exec sleep 60
      ready: {output: 'I am \d+\.'}
      capture: {server: {from: stdout, regex: '(\d+)'}}
      closed_by: close
    close: {run: kill -0 "$server"}
    t: {depends_on: server}
  trace: server t close
  after: '! kill -0 "$(cat server.pid)"'

every matcher accepts what it should:
  files: {data: '{"n": 5, "word": "teapot", "list": [1, 2], "none": null}'}
  scenes:
    t:
      run: cat data
      expect:
        json.n: {equals: 5, not: 6, lt: 10, le: 5, gt: 4.5, ge: 5, one_of: [4, 5]}
        json.word: {contains: eap, matches: '^tea(?=pot)', length: 6, exists: true}
        json.list: {equals: [1, 2], contains: 2, length: 2}

every matcher refuses what it should:
  scenes:
    equals: {run: echo 5, expect: {stdout: {equals: 6}}}
    not: {run: echo 5, expect: {stdout: {not: 5}}}
    contains: {run: echo 5, expect: {stdout: {contains: 6}}}
    matches: {run: echo 5, expect: {stdout: {matches: "[a-z]"}}}
    lt: {run: echo 5, expect: {json: {lt: 5}}}
    le: {run: echo 5, expect: {json: {le: 4}}}
    gt: {run: echo 5, expect: {json: {gt: 5}}}
    ge: {run: echo 5, expect: {json: {ge: 10}}}
    length: {run: "echo '[1]'", expect: {json: {length: 2}}}
    exists: {run: "echo {}", expect: {json.a: {exists: true}}}
    one_of: {run: echo 5, expect: {stdout: {one_of: [4, 6]}}}
    not_json: {run: echo words, expect: {json.a: 1}}
  status: {equals: failed, not: failed, contains: failed, matches: failed, lt: failed, le: failed,
           gt: failed, ge: failed, length: failed, exists: failed, one_of: failed, not_json: failed}
  exit: 1

equality ignores final newlines and nothing else:
  scenes:
    newlines: {run: 'printf "a\n\n"', expect: {stdout: a}}
    space: {run: 'echo "a "', expect: {stdout: a}}
  status: {newlines: passed, space: failed}
  exit: 1

anchors mean the whole text for a matcher, and each line for a capture:
  scenes:
    whole: {run: seq 3, expect: {stdout: {matches: ^2$}}}
    lines: {run: seq 3, expect: {stdout: {matches: "(?m)^2$"}}, capture: {n: {from: stdout, regex: ^2$}}}
  status: {whole: failed, lines: passed}
  exit: 1

several lines are compared in a diff:
  scenes: {t: {run: seq 101 103, expect: {stdout: "101\n777\n103\n"}}}
  after: grep -Eq '[|] -777' output && grep -Eq '[|] [+]102' output
  exit: 1

output past 16 MiB passes unless a matcher needs it:
  scenes:
    unread: {run: yes | head -c 20000000}
    matched: {run: yes | head -c 20000000, expect: {stdout: {contains: z}}}
  status: {unread: passed, matched: failed}
  says: [16 MiB]
  after: test "$(wc -c < report.json)" -lt 2000000
  exit: 1

a failure shows the end of the output:
  scenes: {t: {run: "seq 5000 | sed s/^/line/; false"}}
  says: [line5000]
  hides: [line2500]
  exit: 1

output that is not text leaves the report valid:
  scenes: {t: {run: 'printf "a\000b\377\"\033"; false'}}
  status: {t: failed}
  exit: 1
