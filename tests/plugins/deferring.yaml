what a plugin defers runs in its place among the scene's openings, after a kill too:
  plugins: [deferring]
  scenes:
    t:
      steps:
        - defer: {run: test ! -e a; echo first >> "$TRACE"}
        - make: a
        - defer: {run: test -e a; echo last >> "$TRACE"}
        - run: test ! -e kill || kill -9 "$(cat pid)"
  runs:
    - {trace: t last first, says: [t defer unmake]}
    - {before: touch kill, exit: -9, after: test -e a}
    - {args: cleanup, trace: last first, says: [t defer unmake]}

deferred options are not expanded again:
  plugins: [deferring]
  scenes: {t: {steps: [{make: "$${x}"}, {run: "test -e '${x}'"}]}}
  after: test ! -e '${x}'

a failed attempt pays what it deferred before the next:
  plugins: [deferring]
  scenes:
    t:
      steps:
        - temp_dir: before
        - {make: a, expect_failure: true, retry: 1}
  exit: 1
  says: [it succeeded]
  hides: [cannot make]
  after: test ! -e a

a wrong use of defer fails the step:
  plugins: [deferring]
  scenes:
    unknown: {steps: [{make: {path: a, undo: nothing}}]}
    undeclared: {steps: [{make_undeclared: b}]}
  exit: 1
  says: ["one of the plugin's acts", INSDOG_DEFERS]
