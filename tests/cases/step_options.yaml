skip_if skips the scene, its later steps and its dependents:
  scenes:
    probe:
      retry: 2
      steps:
        - {run: exit 77, skip_if: {exit: 77}, retry: 2, capture: {id: json.id}}
        - run: touch later
    user: {depends_on: probe}
    other: {}
  trace: probe other
  status: {probe: skipped, user: skipped, other: passed}
  says: ["skip_if holds: exit: 77"]
  hides: [flaky]
  after: test ! -e later

all of a condition must hold, and any of a list:
  scenes:
    half: {run: echo no gpu, skip_if: {exit: 77, stdout: {contains: gpu}}}
    second: {run: echo no gpu, skip_if: [{exit: 77}, {stdout: {contains: gpu}}]}
    neither: {run: exit 1, skip_if: [{exit: 77}, {stdout: {contains: gpu}}]}
    missing: {run: "echo {}", skip_if: {json.skip: true}}
  exit: 1
  status: {half: passed, second: skipped, neither: failed, missing: passed}
  says: ["stdout contains: gpu"]

a crash or a timeout does not hide behind skip_if:
  scenes:
    crash: {run: echo skip; kill -SEGV $$, skip_if: {stdout: skip}}
    asked: {run: kill -ILL $$, skip_if: {signal: SIGILL}}
    slow: {run: echo skip; sleep 30, timeout: 200ms, skip_if: {stdout: skip}}
    mistake: {run: "true", skip_if: {exit: "${nobody}"}}
  exit: 1
  status: {crash: failed, asked: skipped, slow: failed, mistake: failed}
  says: ["skip_if: undefined variable 'nobody'"]

a skipped opener owes no closer, and its service is stopped:
  scenes:
    open:
      steps:
        - {start: [sleep, "60"], capture: {server: pid}}
        - {run: echo "$server" > server; exit 77, skip_if: {exit: 77}}
      closed_by: close
    close: {}
    t: {depends_on: open}
  exit: 3
  trace: open
  after: gone "$(cat server)"

a skipped scene is not kept for reuse:
  scenes:
    db: {run: test -e there || exit 77, skip_if: {exit: 77}, reuse: true}
    t: {depends_on: db}
  runs:
    - {exit: 3, trace: db}
    - {before: touch there, trace: db t}

merge_output keeps the order of both streams:
  scenes:
    t:
      run: printf '1\r\n'; echo 2 >&2; printf '3\3774'
      merge_output: true
      expect: {stdout: {matches: '^1\r\n2\n3'}, stderr: "", output: {matches: '^1\n2\n3.4\n\z'}}
  status: {t: passed}

expect_failure inverts a wrong result and nothing else:
  scenes:
    status: {run: exit 1, expect_failure: true}
    mismatch: {run: echo a, expect: {stdout: b}, expect_failure: true}
    success: {run: echo a, expect: {stdout: a}, expect_failure: true}
    crash: {run: kill -SEGV $$, expect: {exit: 0}, expect_failure: true}
    slow: {run: sleep 30, timeout: 100ms, expect_failure: true}
    absent: {run: [./absent], expect_failure: true}
    mistake: {run: echo a, expect: {stdout: "${nobody}"}, expect_failure: true}
    skip: {run: exit 77, skip_if: {exit: 77}, expect_failure: true}
    plain: {run: exit 1, expect_failure: false}
  exit: 1
  status: {status: passed, mismatch: passed, success: failed, crash: failed, slow: failed,
           absent: failed, mistake: failed, skip: skipped, plain: failed}
  says: ["it succeeded, but expect_failure is set", was killed by SIGSEGV]

signal tells a death from an exit status:
  scenes:
    dies: {run: kill -TERM $$, expect: {signal: SIGTERM}}
    exits: {run: exit 143, expect: {exit: 143, signal: {exists: false}}}
    fails: {run: exit 1, expect: {signal: {exists: false}}}
  exit: 1
  status: {dies: passed, exits: passed, fails: failed}

env_edits apply in order, to that step alone:
  environment: {OUTER: o, GONE: g, EMPTY: ""}
  vars: {dir: /opt}
  scenes:
    t:
      steps:
        - run: echo "$OUTER $INNER ${GONE-unset} $EMPTY $NEW $LIST $INSDOG_SCENE"
          env: {INNER: i}
          env_edits:
            - path_prepend: {OUTER: "${dir}/a"}
            - path_append: {OUTER: z, EMPTY: e}
            - {set: {INNER: lost, INSDOG_SCENE: lost}, reset: INNER}
            - {append: {INNER: ">"}, prepend: {INNER: "<"}}
            - unset: GONE
            - set: {NEW: null}
            - {list_append: {LIST: b}, list_prepend: {LIST: a}}
          expect: {stdout: "/opt/a:o:z <i> unset e null a;b t"}
        - {run: echo "$OUTER $GONE", expect: {stdout: o g}}
  status: {t: passed}

an edited PATH finds the program, and an edited secret is masked:
  files: {bin/tool: "#!/bin/sh\necho \"<$TOKEN>\"\n"}
  before: chmod +x bin/tool
  secrets: [TOKEN]
  scenes:
    t: {run: [tool], env_edits: [{path_prepend: {PATH: bin}}, {set: {TOKEN: hunter22}}]}
  args: run s.yaml -v
  says: ["| <"]
  hides: [hunter22]

the options hold in a closer that a later run pays:
  files:
    s.yaml: |
      scenes:
        open: {run: "true", closed_by: close}
        close:
          steps:
            - run: echo "$WORD" >&2; exit 1
              merge_output: true
              env_edits: [{set: {WORD: edited}}]
              expect_failure: true
              capture: {word: output}
            - {run: echo "$word" > closed; exit 77, skip_if: {exit: 77}}
            - run: rm closed
  runs:
    - {args: run s.yaml --scene open}
    - {before: rm s.yaml, args: cleanup, after: 'test "$(cat closed)" = edited'}

mistakes in the options are found before anything runs:
  files:
    s.yaml: |
      scenes:
        a: {run: x, skip_if: 77}
        b: {run: x, skip_if: [{exitt: 77}, {}]}
        c: {run: x, expect: {output: x, pid: 1}, expect_failure: maybe}
        d: {start: x, merge_output: true, capture: {s: signal}}
        e: {run: x, env_edits: {unset: A}}
        f: {run: x, env_edits: [{path_prepnd: {A: b}}, {unset: [A]}, {set: A}, A=b]}
  exit: 2
  stderr:
    - "s.yaml:2:24: error: 'skip_if' must be a mapping such as {exit: 77}"
    - did you mean 'exit'?
    - not an empty collection
    - "'output' is a result of 'run' with 'merge_output: true'"
    - "'pid' is a result of 'start'"
    - "'expect_failure' must be true or false"
    - "'merge_output' is an option of 'run'"
    - "'signal' is a result of 'run'"
    - "'env_edits' must be a list of edits"
    - did you mean 'path_prepend'?
    - "'unset' must be a variable's name"
    - "'set' must be a mapping"
    - an edit must be a mapping

python can be the shell:
  scenes: {t: {steps: [{run: print(6 * 7), shell: python3, expect: {stdout: 42}}]}}
  status: {t: passed}

expect_failure does not cover a request that could not be made:
  files:
    s.yaml: |
      vars: {verb: "G E T"}
      scenes:
        t: {http: {url: "http://127.0.0.1:1/", method: "${verb}"}, expect_failure: true}
  exit: 1
  says: [is not an HTTP method]

expect_failure covers a missing value and output that is not JSON:
  vars: {order: {id: 7}}
  scenes:
    no_key: {run: [echo, '{"sum": 3}'], expect: {json.total: {gt: 1}}, expect_failure: true}
    no_item: {run: "echo []", expect: {"json[0].id": 1}, expect_failure: true}
    below_false: {run: echo false, expect: {json.code: 1}, expect_failure: true}
    in_any: {run: "echo [{}]", expect: {json: {any_item: {id: 1}}}, expect_failure: true}
    in_every: {run: "echo [{}]", expect: {json: {every_item: {id: 1}}}, expect_failure: true}
    prose: {run: echo oops, expect: {json.total: 3}, expect_failure: true}
    silence: {run: exit 3, expect: {$.total: 3}, expect_failure: true}
    in_variable: {assert: {order.total: 3}, expect_failure: true}
  status: {no_key: passed, no_item: passed, below_false: passed, in_any: passed, in_every: passed,
           prose: passed, silence: passed, in_variable: passed}

a missing value hides no mistake from expect_failure:
  files: {d.json: '[{}, {"n": "word"}]'}
  before: python3 -c "print('[' * 5000 + ']' * 5000)" > deep.json
  scenes:
    operand: {run: "echo {}", expect: {json.n: "${nobody}"}, expect_failure: true}
    operand_of_prose: {run: echo oops, expect: {json.n: "${nobody}"}, expect_failure: true}
    next_entry: {run: echo oops, expect: {json.n: 1, stdout: {gt: 1}}, expect_failure: true}
    next_of_any: {run: cat d.json, expect: {json: {any_item: {n: {gt: 1}}}}, expect_failure: true}
    next_of_every: {run: cat d.json, expect: {json: {every_item: {n: {gt: 1}}}}, expect_failure: true}
    wildcard: {run: "echo {}", expect: {"json.items[*].n": [1]}, expect_failure: true}
    too_deep: {run: cat deep.json, expect: {"json[0]": 1}, expect_failure: true}
    variable: {assert: {nobody.n: 1}, expect_failure: true}
    environment: {assert: {env.INSDOG_NOBODY: 1}, expect_failure: true}
  exit: 1
  status: {operand: failed, operand_of_prose: failed, next_entry: failed, next_of_any: failed,
           next_of_every: failed, wildcard: failed, too_deep: failed, variable: failed,
           environment: failed}
  says: [undefined variable 'nobody', the value is not a number, nests deeper]

expect_failure on a call covers a value that the called scene misses:
  files:
    s.yaml: |
      scenes:
        misses: {helper: true, run: "echo {}", expect: {json.total: 3}}
        babbles: {helper: true, run: echo oops, expect: {json.total: 3}}
        errs: {helper: true, run: echo oops, expect: {json.total: "${nobody}"}}
        missing: {call: misses, expect_failure: true}
        prose: {call: babbles, expect_failure: true}
        mistake: {call: errs, expect_failure: true}
  exit: 1
  status: {missing: passed, prose: passed, mistake: failed}
