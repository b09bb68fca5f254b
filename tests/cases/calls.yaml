# call, params, if and for_each, where they meet the other features.
a call's openings close between the caller's closer and its earlier services:
  files:
    s.yaml: &stack |
      scenes:
        add: {params: [n], run: mkdir "$n"; echo "+$n" >> "$TRACE", closed_by: remove}
        remove: {run: 'kill -0 "$(cat server.pid)"; rmdir "$n"; echo "-$n" >> "$TRACE"'}
        app:
          closed_by: stop
          steps:
            - {start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}}
            - {call: add, with: {n: "${n}"}, for_each: {n: [a, b]}}
        stop: {run: echo stop >> "$TRACE"}
        t: {depends_on: app, run: 'test ! -e kill || kill -9 "$(cat pid)"'}
  runs:
    - {trace: +a +b stop -b -a, after: gone "$(cat server.pid)"}
    - {before: touch kill, exit: -9}
    - {args: cleanup, trace: stop -b -a, after: gone "$(cat server.pid)"}
what a kept scene's calls opened is kept, and closed when it is stale:
  files: {s.yaml: *stack}
  runs:
    - {before: "sed -i 's/closed_by: stop/&\\n    reuse: true/' s.yaml", trace: +a +b}
    - {trace: ""}
    - {before: "sed -i 's/mkdir/mkdir -p/' s.yaml", trace: stop -b -a +a +b}
    - {args: cleanup, trace: stop -b -a}
what --scene left up through calls is closed before it opens again:
  files: {s.yaml: *stack}
  runs:
    - {args: run s.yaml --scene app --repeat 2, trace: +a +b stop -b -a +a +b}
    - {trace: stop -b -a +a +b stop -b -a}
a test's calls close after its hooks and its dependents, even if it fails:
  files:
    s.yaml: |
      execution: {after_each: [look]}
      scenes:
        add: {params: [n], run: echo "+$n" >> "$TRACE", closed_by: remove}
        remove: {run: echo "-$n" >> "$TRACE"}
        look: {run: echo look >> "$TRACE"}
        first: {call: add, with: {n: a}}
        second: {depends_on: first}
        broken: {steps: [{call: add, with: {n: b}}, {run: "false"}]}
  exit: 1
  trace: +a look look -a +b look -b
each failed attempt closes what it opened:
  files:
    s.yaml: |
      scenes:
        add: {run: mkdir box, closed_by: remove}
        remove: {run: rmdir box}
        helper: {steps: [{call: add}, {run: 'echo >> tries; test "$(wc -l < tries)" -ge "$n"'}], params: [n]}
        by_step: {steps: [{call: helper, with: {n: 2}, retry: 1}]}
        by_waiting: {call: helper, with: {n: 4}, eventually: {within: 20s, interval: 1ms}}
        by_scene: {call: helper, with: {n: 6}, retry: 1}
  after: test ! -d box && test "$(wc -l < tries)" = 6
a closer may call, from the store too:
  files:
    s.yaml: |
      scenes:
        login: {run: echo login >> "$TRACE"; echo t0, capture: {token: stdout}, closed_by: logout}
        logout: {steps: [{call: login}, {run: echo logout >> "$TRACE"}]}
        send: {params: [what, {verb: DELETE}], run: echo "$verb:$what" >> "$TRACE"}
        account: {reuse: true, let: {ids: [1, 2]}, closed_by: delete}
        delete:
          steps:
            - {call: login}
            - {call: send, with: {what: "${id}"}, for_each: {id: "${ids}"}, if: {id: {gt: 1}}}
        t: {depends_on: account}
  runs:
    - {trace: ""}
    - {args: cleanup, before: rm s.yaml, trace: login DELETE:2 login logout}
a called scene's chains run, and their needs only when they are reached:
  scenes:
    browser: {helper: true, closed_by: quit}
    quit: {}
    load: {run: test -e "$user.saved"}
    form: {depends_on: browser, run: touch "$user.saved"}
    login: {params: [user], prepared_by: [[load], [form]]}
    t: {steps: [{call: login, with: {user: ann}}]}
  runs:
    - {trace: t load browser form login quit}
    - {trace: t load login}
nothing leaks back from a call but its result:
  files:
    s.yaml: |
      vars: {role: boss}
      scenes:
        make: {params: [{role: viewer}, {title: "a ${role}"}], let: {shown: "${title}", hidden: 1}, export: [shown]}
        t:
          steps:
            - {call: make, expect: {shown: a viewer, hidden: {exists: false}}}
            - assert: {role: boss, shown: {exists: false}, title: {exists: false}}
a failure shows the chain of calls, and names its item:
  files:
    s.yaml: |
      scenes:
        inner: {params: [n], run: test "$n" != 2}
        outer: {params: [n], call: inner, with: {n: "${n}"}}
        t: {call: outer, with: {n: "${n}"}, for_each: {n: [1, 2, 3]}}
  exit: 1
  report: {results: [{scene: t, reason: "for n=2: in 'outer' (s.yaml:3): in 'inner' (s.yaml:2): exited with status 1"}]}
expect_failure covers a called scene's verdict, and not its mistakes:
  files:
    s.yaml: |
      scenes:
        refuses: {run: "false"}
        asserts: {steps: [{let: {a: 1}}, {assert: {a: 2}}]}
        misspelt: {run: [echo, "${nothing}"]}
        slow: {run: sleep 5}
        good: {steps: [{call: refuses, expect_failure: true}, {call: asserts, expect_failure: true}]}
        mistake: {call: misspelt, expect_failure: true}
        late: {steps: [{call: slow, timeout: 100ms, expect_failure: true}]}
  exit: 1
  status: {good: passed, mistake: failed, late: failed}
  says: [timed out after 100ms]
a skipped scene skips its caller:
  files:
    s.yaml: |
      vars: {stage: local}
      scenes:
        remote: {if: {stage: staging}, run: "true"}
        off: {disabled: true}
        a: {steps: [{call: remote}, {run: touch ran}]}
        b: {steps: [{call: "off"}, {run: touch ran}]}
        c: {}
  status: {a: skipped, b: skipped}
  after: test ! -e ran
a called scene's lock is its caller's:
  files:
    s.yaml: |
      execution: {parallel: true}
      scenes:
        use: {resource_lock: printer, run: mkdir busy; until test -e seen; do sleep 0.01; done; rmdir busy}
        t: {matrix: {n: [1, 2, 3]}, call: use}
        # It starts last, so every caller that the lock does not hold back has started by then.
        witness: {cost: -1, run: touch seen}
  args: run s.yaml -j 4
  at_once: {t: 1}
a secret stays masked as an argument and as an item:
  files:
    s.yaml: |
      secrets: [password]
      scenes:
        login: {params: [password], run: echo "$password"; false}
        t: {call: login, with: {password: "${password}"}, for_each: {password: [hunter-2-two]}}
  args: run s.yaml -v
  exit: 1
  hides: [hunter-2-two]
an if that cannot be judged fails:
  scenes:
    on_step: {steps: [{run: "true", if: {misspelt: true}}]}
    on_scene: {if: {misspelt: true}}
    guarded: {steps: [{run: "false", if: {list: {exists: true}}, for_each: {x: "${list}"}}]}
    text: {steps: [{let: {list: "[1]"}}, {run: "true", for_each: {x: "${list}"}}]}
  exit: 1
  status: {on_step: failed, on_scene: failed, guarded: passed, text: failed}
a test whose if is not met gets no each-hooks:
  vars: {stage: local}
  execution: {before_each: [hook]}
  scenes: {hook: {}, remote: {if: {stage: staging}}, t: {}}
  trace: hook t
an empty list leaves its step out, with empty captures:
  scenes:
    t: {steps: [{run: "false", for_each: {x: []}, capture: {all: stdout}}, {assert: {all: []}}]}
a scene with params takes them from variables when it is not called:
  scenes: {greet: {params: [name, {word: hi}], run: echo "$word-$name" >> "$TRACE"}}
  runs:
    - {exit: 3}
    - {args: run s.yaml --scene greet --var name=ann, trace: greet hi-ann}
    - {args: run s.yaml --scene greet, exit: 1, says: ["parameter 'name' has no value"]}
mistakes in calls are found at load:
  files:
    s.yaml: |
      scenes:
        create: {params: [name], run: "true"}
        rows: {matrix: {n: [1]}}
        a: {call: craete}
        b: {call: create}
        c: {call: rows}
        d: {run: "true", with: {name: x}}
        e: {run: "true", for_each: {a: [1], b: [2]}}
        f: {call: create, with: {name: x}, cwd: /}
  exit: 2
  says: ["did you mean 'create'", "needs the argument 'name'", cannot name a matrix scene,
         "'with' is an option of 'call'", one name with its list, "not of 'call'"]
a scene cannot call what depends on it:
  scenes: {post: {depends_on: session}, session: {steps: [{call: post}]}}
  exit: 2
  says: [cycle]
calls nest no deeper than the limit:
  script: |
    write() {
      echo "scenes:"; echo "  s0: {run: 'true'}"
      for i in $(seq "$1"); do echo "  s$i: {call: s$((i - 1))}"; done
    }
    write 64 > s.yaml; "$INSDOG" run s.yaml
    write 65 > s.yaml; "$INSDOG" run s.yaml 2>&1 | grep -q 'call depth is past the limit of 64'
an undefined variable that a called scene exports points to capture:
  scenes:
    make: {let: {id: 1}}
    t: {steps: [{call: make}, {run: [echo, "${id}"]}]}
  exit: 1
  says: ["add 'capture: {id: id}'"]
a list under capture keeps results under their own names, in a stored closer too:
  scenes:
    make: {params: [a], let: {id: "${a}1", link: "${a}2", other: 3}}
    up: {run: "true", closed_by: down}
    down:
      steps:
        - {call: make, with: {a: y}, capture: [id]}
        - run: echo "$id" >> "$TRACE"
    t:
      depends_on: up
      steps:
        - {call: make, with: {a: x}, capture: [id, {url: link}]}
        - assert: {id: x1, url: x2, link: {exists: false}, other: {exists: false}}
        - run: kill -9 $PPID; sleep 5
  runs:
    - {exit: -9}
    - {args: cleanup, trace: down make y1}
