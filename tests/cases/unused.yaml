a would-be test with a closer is named, and its closer is not:
  files:
    s.yaml: |
      scenes:
        t: {run: "true"}
        remove: {run: "true", depends_on: add}
        add: {run: "true", closed_by: remove}
  runs:
    - {args: check s.yaml, says: ["s.yaml:4:3", "'add' never runs", "`defer`", "`helper: true`"], hides: ["'remove' never"]}
    - {says: ["'add' never runs"]}
    - {args: run s.yaml --scene add, hides: [never runs]}
    - {args: run s.yaml --before-all add, hides: [never runs]}
each kind of set-up that nothing uses is named, but not what it needs:
  scenes:
    t: {}
    base: {}
    kept: {reuse: true, depends_on: base}
    shared: {scope: run}
    up: {fixtures_setup: F}
    down: {fixtures_cleanup: F}
  says: ["'kept' never runs: `reuse`", "'shared' never runs: `scope`", "'up' never runs", "'down' never runs"]
  hides: ["'base' never"]
what main leaves out is named, and a matrix once:
  execution: {main: [t]}
  scenes:
    t: {}
    rows: {matrix: {n: [1, 2, 3]}}
    judge: {when: rows}
  says: ["'rows' never runs", "list it under `main`"]
  after: test "$(grep -c 'never runs' output)" = 1
every way to use a scene counts, whatever the filter:
  scenes:
    t: {depends_on: db, fixtures_required: F, steps: [{call: called}]}
    u: {}
    judge: {when: t}
    db: {closed_by: drop, prepared_by: [[member]], reuse: {check: alive}}
    drop: {}
    member: {}
    alive: {}
    called: {}
    up: {fixtures_setup: F}
    down: {fixtures_cleanup: F}
    by_hand: {helper: true, depends_on: tool}
    tool: {}
    parked: {disabled: true, reuse: true}
  runs:
    - {hides: [never runs]}
    - {args: run s.yaml --scene u, hides: [never runs], trace: u}
    - {args: check s.yaml --mode passthrough, hides: [never runs]}
another scenario's use counts, and an included file is exempt:
  scenarios:
    a: {scenes: {t: {}, lent: {reuse: true}}}
    b: {include: lib.yaml, scenes: {u: {depends_on: a/lent}}}
    lib: {scenes: {v: {}, spare: {reuse: true}}}
  runs:
    - {args: check a.yaml b.yaml lib.yaml, hides: [never runs]}
    - {args: check a.yaml, says: ["'lent' never runs"]}
passthrough does not run a dependency that is not listed:
  execution: {mode: passthrough, main: [t]}
  scenes: {t: {depends_on: db}, db: {}}
  says: ["'db' never runs: passthrough"]
  trace: t
a file whose only would-be test has a closer does not vanish among others:
  scenarios: {a: {scenes: {add: {closed_by: remove}, remove: {}}}, b: {scenes: {t: {}}}}
  args: run a.yaml b.yaml
  says: ["'add' never runs"]
