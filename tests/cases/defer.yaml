# defer, where it meets the other features.
deferred steps close between the scene's closer and its earlier services:
  files:
    s.yaml: |
      scenes:
        app:
          closed_by: stop
          steps:
            - {start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}}
            - defer: {run: 'kill -0 "$(cat server.pid)"; echo "-$n" >> "$TRACE"'}
              for_each: {n: [a, b, c]}
              if: {n: {not: b}}
        stop: {run: echo stop >> "$TRACE"}
        t: {depends_on: app, run: 'test ! -e kill || kill -9 "$(cat pid)"'}
  runs:
    - {trace: stop -c -a, after: gone "$(cat server.pid)"}
    - {before: touch kill, exit: -9}
    - {args: cleanup, trace: stop -c -a, after: gone "$(cat server.pid)"}
a deferred step has one name in plan, state, run and cleanup:
  scenes:
    add: {params: [], steps: [{defer: {run: "true"}}]}
    t:
      steps:
        - call: add
        - defer: {run: "true"}
        - defer: {run: "true"}
        - run: test ! -e kill || kill -9 "$(cat pid)"
  runs:
    - {args: plan s.yaml, says: &names [add defer, t defer 1 of 2, t defer 2 of 2]}
    - {args: plan s.yaml --format json, says: ['"defers": ["t defer 1 of 2"']}
    - {says: *names, hides: [closes add]}
    - {before: touch kill, exit: -9}
    - {args: state, says: *names}
    - {args: cleanup, says: *names, hides: [closes add]}
a test's deferred steps wait for its hooks and dependents:
  execution: {after_each: [look]}
  scenes:
    look: {}
    first: {steps: [{defer: {run: echo undo >> "$TRACE"}}]}
    second: {depends_on: first}
    third: {}
  runs:
    - {trace: first look second look undo third look}
    - {args: run s.yaml --scene first --repeat 2, trace: first look undo first look undo}
    - {args: run s.yaml --mode passthrough --scene first, trace: first look undo}
each failed attempt pays what it deferred:
  scenes:
    t: {retry: 1, steps: [{run: mkdir made}, {defer: {run: rmdir made}}, {run: "test -e again || ! touch again"}]}
  trace: t t
  after: test ! -d made
deferred steps may call, capture and defer, and so may a closer:
  scenes:
    tunnel: {helper: true}
    say: {params: [word], depends_on: tunnel, run: echo "$word" >> "$TRACE"}
    db: {closed_by: drop}
    drop: {steps: [{defer: {call: say, with: {word: dropped}}}]}
    t:
      depends_on: db
      steps:
        - defer:
            - {run: echo inner, capture: {word: stdout}}
            - defer: {call: say, with: {word: "${word}"}}
            - {call: say, with: {word: outer}}
        - assert: {word: {exists: false}}
  trace: tunnel db t say outer say inner drop say dropped
a failed deferred step does not stop the others, and cleanup tries it as it is now written:
  files:
    s.yaml: |
      scenes:
        t:
          steps:
            - let: {id: 7}
            - defer: {run: echo "older$id" >> "$TRACE"}
            - defer: {run: 'ehco "newer$id" >> "$TRACE"'}
  runs:
    - {exit: 1, trace: older7}
    - {args: cleanup, exit: 1}
    - {before: sed -i 's/ehco/echo/; s/7/8/' s.yaml, args: cleanup, trace: newer7, says: [edited]}
a signal does not come between a step and its defer:
  scenes:
    t:
      steps:
        - run: mkdir made
        - defer: {run: rmdir made}
        - run: kill -INT "$(cat pid)"; sleep 30
  exit: 130
  after: test ! -d made
a stored deferred step gets the dependency that was closed, and no other:
  scenes:
    tunnel: {run: mkdir tunnel, closed_by: untunnel}
    untunnel: {run: rmdir tunnel}
    seed: {helper: true}
    alive: {}
    db: {depends_on: [tunnel, seed], steps: [{defer: {run: test -d tunnel}}], reuse: {check: alive}}
    t: {depends_on: db}
  runs: [{}, {args: cleanup, trace: tunnel untunnel}]
mistakes in a defer are reported with their places:
  files:
    s.yaml: |
      scenes:
        a: {steps: [{defer: rm x}]}
        b: {steps: [{defer: []}]}
        c: {steps: [{defer: {run: x}, timeout: 1s, expect: {exit: 0}}]}
        d: {steps: [{defer: {call: nobody}}]}
        e: {steps: [{defer: {rnu: x}}]}
  args: check s.yaml
  exit: 2
  says: ["s.yaml:2:", "s.yaml:3:", "'timeout' does not apply", "'expect' does not apply", nobody, rnu]
