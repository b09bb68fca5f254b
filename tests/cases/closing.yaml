# Closers that are called, skipped or stored, and scenes that check themselves.
a called closer pays the instance with its arguments, and no other:
  files:
    s.yaml: |
      scenes:
        add: {params: [n], run: echo "+$n" >> "$TRACE", closed_by: remove}
        remove: {params: [n], run: echo "-$n" >> "$TRACE"}
        t:
          steps:
            - {call: add, with: {n: "${n}"}, for_each: {n: [a, b, c]}}
            - {call: remove, with: {n: a}}
            - {call: remove, with: {n: other}}
  trace: +a +b +c -a -other -c -b
a called closer gets the instance's variables, and closes all of it:
  files:
    s.yaml: |
      scenes:
        server:
          closed_by: stop
          steps:
            - {start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}}
            - defer: {run: echo undo >> "$TRACE"}
            - let: {id: 7}
        stop: {run: 'kill -SEGV "$(cat server.pid)"; echo "stop$id" >> "$TRACE"'}
        t: {steps: [{call: server}, {call: stop}, {run: '! kill -0 "$(cat server.pid)" && echo end >> "$TRACE"'}]}
  trace: stop7 undo end
a called closer that fails leaves the debt owed:
  scenes:
    db: {closed_by: drop}
    drop: {}
    t: {depends_on: db, steps: [{call: drop, expect_failure: true}]}
  fails: {drop: 1}
  trace: db t drop drop
a test does not close what another test's call opened:
  files:
    s.yaml: |
      execution: {parallel: true}
      scenes:
        lamp: {run: "true", closed_by: unlamp}
        unlamp: {run: echo off >> "$TRACE"}
        one: {steps: [{call: lamp}, {run: touch lit}, {run: test -e done, eventually: 30s}]}
        two: {steps: [{run: test -e lit, eventually: 30s}, {call: unlamp}, {run: touch done}]}
  args: run s.yaml -j 2
  trace: off off
calling the closer of state that this run keeps makes the next run build it:
  scenes:
    db: {run: mkdir made, closed_by: drop, reuse: true}
    drop: {run: rmdir made}
    t: {depends_on: db, steps: [{call: drop}]}
  runs: [{trace: db t drop}, {trace: db t drop}, {args: cleanup, trace: ""}]
a failed chain's opening is closed whether it is a member or called:
  scenes:
    server: {run: mkdir made, closed_by: shut}
    shut: {run: rmdir made}
    calls: {steps: [{call: server}], closed_by: uncall}
    uncall: {run: test -d made}
    broken: {run: "false"}
    up: {prepared_by: [[server, broken], [calls, broken], [server]]}
    t: {depends_on: up}
  trace: server broken calls shut server broken uncall shut server up t shut
a skipped call is left out of a closer however that runs, and a skipped closer is shown:
  files:
    s.yaml: |
      execution: {after_all: [drop]}
      scenes:
        never: {disabled: true}
        nested: {steps: [{call: never}, {run: echo nested >> "$TRACE"}]}
        db: {run: "true", closed_by: drop}
        drop: {steps: [{call: never}, {call: nested}, {run: echo drop >> "$TRACE"}]}
        up: {fixtures_setup: F}
        down: {fixtures_cleanup: F, steps: [{call: never}, {run: echo down >> "$TRACE"}]}
        cache: {run: "true", closed_by: flush}
        flush: {if: {dirty: {exists: true}}, run: "false"}
        t: {depends_on: [db, cache], fixtures_required: F}
  trace: down nested drop
  says: [flush  closes cache]
a scene that checks itself opens nothing twice, and leaks nothing:
  files:
    s.yaml: |
      scenes:
        login: {run: touch session}
        row: {run: mkdir row, closed_by: unrow}
        unrow: {run: rmdir row}
        ready:
          prepared_by: [[login]]
          reuse: true
          steps:
            - temp_dir: work
            - {start: 'echo started >> "$TRACE"; echo up; exec sleep 60', ready: {output: up}}
            - call: row
            - run: test -e session
            - defer: {run: rm -f session}
            - {run: mktemp -p . probe-XXXX, capture: {probe: stdout}}
            - defer: {run: rm "$probe"}
        t: {depends_on: ready, run: 'test -e session -a -d "$work" -a "$(ls probe-* | wc -l)" = 1'}
  runs:
    - {trace: started}
    - {trace: "", status: {ready: reused}}
    - {before: rm session, trace: started}
    - {args: cleanup, after: "test ! -e row -a ! -e session; ! ls probe-*"}
a scene whose steps only open is no check:
  files:
    s.yaml: |
      scenes:
        fresh: {helper: true, run: "true"}
        member: {run: "true"}
        kept: {depends_on: fresh, prepared_by: [[member]], temp_dir: work, reuse: true}
        t: {depends_on: kept}
  says: [it has no check]
a stored closer's fixture is cleaned up with its captures, and not set up twice:
  files:
    s.yaml: |
      scenes:
        tunnel: {run: mkdir tunnel; echo up >> "$TRACE"; echo tunnel, capture: {path: stdout}, fixtures_setup: T}
        untunnel: {run: rmdir "$path"; echo down >> "$TRACE", fixtures_cleanup: T}
        alive: {}
        db: {fixtures_required: T, run: echo db >> "$TRACE", closed_by: drop, reuse: {check: alive}}
        drop: {fixtures_required: T, run: 'test -d "$path"; echo drop >> "$TRACE"; ! rm kill || kill -9 "$(cat pid)"'}
        t: {depends_on: db}
  runs:
    - {trace: up db down}
    - {args: run s.yaml --fresh, trace: up drop db down}
    - {before: touch kill, args: cleanup, exit: -9, trace: up drop}
    - {args: cleanup, trace: down up drop down, after: test ! -d tunnel}
a closer waits for its file without troubling other runs:
  files: {down.sh: rmdir made, other.yaml: "scenes: {u: {}}"}
  scenes:
    db: {run: mkdir made, closed_by: drop}
    drop: {run: sh down.sh}
    t: {depends_on: db, run: '! rm kill || kill -9 "$(cat pid)"'}
  runs:
    - {before: touch kill, exit: -9}
    - {before: mkdir .away; mv s.yaml down.sh .away, args: run other.yaml, trace: drop, says: [is back]}
    - {args: run other.yaml, trace: "", hides: [warning]}
    - {args: state, says: [waits for its file]}
    - {args: cleanup, trace: drop, says: [warning]}
    - {before: mv .away/* ., args: run other.yaml, trace: drop, after: test ! -d made}
a loop with a skipped item runs the rest, and then skips its scene:
  scenes:
    t:
      steps:
        - {run: echo "$n" >> "$TRACE"; exit "$n", skip_if: {exit: 77}, for_each: {n: [77, 0]}}
        - run: "false"
    u: {}
  trace: t 77 0 u
  status: {t: skipped}
a kill in a loop leaves its captures to a closer that is owed always:
  scenes:
    users:
      steps:
        - run: test "$x" != c || { kill -9 "$(cat pid)"; sleep 5; }; mkdir "$x"; echo "$x"
          for_each: {x: [a, b, c]}
          capture: {ids: stdout}
      closed_by: {scene: drop, always: true}
    drop: {steps: [{run: rmdir "$id", for_each: {id: "${ids}"}}]}
    t: {depends_on: users}
  runs: [{exit: -9}, {args: cleanup, after: test ! -d a -a ! -d b}]
a test whose only step has an empty list gets a warning:
  files:
    s.yaml: |
      scenes:
        empty: {run: "false", for_each: {x: []}}
        more: {steps: [{run: "false", for_each: {x: []}}, {run: "true"}]}
  says: ["s.yaml:2: 'empty' tests nothing"]
  hides: ["'more' tests nothing"]
the closer of a call has one label in run and in cleanup:
  scenes:
    add: {closed_by: remove}
    remove: {}
    t: {steps: [{call: add}, {run: '! rm kill || kill -9 "$(cat pid)"'}]}
  runs:
    - {says: [closes add]}
    - {before: touch kill, exit: -9}
    - {args: cleanup, says: [closes add]}
a stored closer and the plan do not set one fixture up at the same time:
  files:
    lib.yaml: |
      scenes:
        tunnel: {run: mkdir tunnel; sleep 0.2; touch tunnel/ready, fixtures_setup: T, scope: run}
        untunnel: {run: rm -r tunnel, fixtures_cleanup: T}
    a.yaml: |
      include: lib.yaml
      scenes:
        alive: {}
        db: {run: "true", closed_by: drop, reuse: {check: alive}}
        drop: {fixtures_required: T, run: test -e tunnel/ready}
        t: {depends_on: db}
    b.yaml: "{include: lib.yaml, scenes: {u: {fixtures_required: T, run: test -e tunnel/ready}}}"
  runs:
    - {args: run a.yaml}
    - before: "sed -i 's/fixtures_required: T, run: [^}]*//' a.yaml"
      args: run a.yaml b.yaml -j 2 --fresh
      after: test ! -d tunnel
under -j a stale base waits for its dependent, which another slot is closing:
  files:
    s.yaml: |
      execution: {parallel: true}
      scenes:
        left: {run: "true", reuse: {inputs: [input]}, closed_by: drop_left}
        drop_left: {run: "true"}
        gate: {helper: true, run: "test ! -e slow || until test -e closing; do sleep 0.01; done"}
        right: {depends_on: gate, run: touch right, reuse: {inputs: [input], check: ok}, closed_by: drop_right}
        ok: {run: "true"}
        drop_right: {run: rm right}
        top: {depends_on: [left, right], run: "true", reuse: true, closed_by: drop_top}
        drop_top: {run: touch closing; sleep 0.3; test -e right && test right -ot closing}
        t: {depends_on: top, run: "true"}
    input: "1"
  runs:
    - {args: run s.yaml -j 2}
    - {before: echo 2 > input; touch slow, args: run s.yaml -j 2}
a fixture whose stored clean-up is put off does not hold up the plan's:
  files:
    s.yaml: |
      scenes:
        db: {run: "true", reuse: {inputs: [input], check: ok}, closed_by: drop, scope: run}
        ok: {run: "true"}
        drop: {run: "true", fixtures_required: F}
        up: {fixtures_setup: F, run: "true"}
        down: {fixtures_cleanup: F, run: test ! -e fail || ! rm fail}
        t: {depends_on: db, run: "true"}
    input: "1"
  runs:
    - {args: run s.yaml}
    - {before: mv s.yaml moved.yaml; echo 2 > input; touch fail, args: run moved.yaml}
