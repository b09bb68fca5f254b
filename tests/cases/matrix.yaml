every combination is a test with its when scenes, and the last name varies fastest:
  scenes:
    brew: {matrix: {leaf: [green, black], cups: [1, 2, 3]}, run: 'echo "$leaf$cups" >> pots'}
    is_hot: {when: brew}
  trace: brew is_hot brew is_hot brew is_hot brew is_hot brew is_hot brew is_hot
  after: test "$(paste -sd, pots)" = green1,green2,green3,black1,black2,black3

rows are named by their values, and can be selected:
  scenes: {t: {matrix: [{x: a, y: "007"}, {x: b, y: "no"}], run: 'echo "$x$y" >> "$TRACE"'}}
  runs:
    - {trace: t a007 t bno, status: {"t[x=a,y=007]": passed, "t[x=b,y=no]": passed}}
    - {args: run s.yaml -R x=b, trace: t bno}
    - {args: "run s.yaml --scene 't[x=a,y=007]'", trace: t a007}
    - {args: run s.yaml --scene t, trace: t a007 t bno}
    - {args: run s.yaml --reverse, trace: t bno t a007}
    - {args: list s.yaml, says: ["t[x=a,y=007]", "t[x=b,y=no]"]}

a row's when scenes see its values and captures:
  scenes:
    t: {matrix: {x: [a, b]}, run: echo "$x$x", capture: {twice: stdout}}
    then: {when: t, run: 'echo "$x-$twice" >> "$TRACE"'}
  trace: t then a-aa t then b-bb

each row gets the hooks and their closers:
  execution: {before_each: [open]}
  scenes: {open: {closed_by: shut}, shut: , t: {matrix: {x: [a, b]}}}
  trace: open t shut open t shut

rows share their set-up and fixtures:
  scenes:
    open: {closed_by: shut}
    shut:
    up: {fixtures_setup: DB}
    down: {fixtures_cleanup: DB}
    t: {matrix: {x: [a, b]}, depends_on: open, fixtures_required: DB}
  trace: open up t t down shut

a dependent waits for every row, and does not see the values:
  scenes: {u: {depends_on: t, run: 'test -z "${x-}"'}, t: {matrix: {x: [a, b]}}}
  runs:
    - {trace: t t u}
    - {args: run s.yaml -R ^u$, trace: t t u}

one failed row blocks dependents and its own when scenes, and is rerun alone:
  scenes:
    t: {matrix: {x: [a, b]}, run: test "$x" = b}
    then: {when: t}
    u: {depends_on: t}
  runs:
    - {trace: t t then, status: {"t[x=a]": failed, "t[x=b]": passed, u: blocked}, exit: 1}
    - {args: run s.yaml --rerun-failed -E ^u$, trace: t, exit: 1}

a row is rerun when its when scene failed:
  scenes: {t: {matrix: {x: [a, b]}}, then: {when: t, run: test "$x" = b}}
  runs:
    - {trace: t then t then, exit: 1}
    - {args: run s.yaml --rerun-failed, trace: t then, status: {"t[x=a]": passed}, exit: 1}

constraints apply to every row:
  scenes:
    any_bad: {order: {after_any_failure: t}}
    all_bad: {order: {after_all_failure: t}}
    t: {matrix: {x: [a, b]}, order: {after: u}, run: test "$x" = b}
    u:
  trace: u t t any_bad
  exit: 1

the closer of a set-up runs for each row:
  scenes:
    open: {matrix: {x: [a, b]}, closed_by: shut, run: echo "$x", capture: {id: stdout}}
    shut: {run: echo "$id" >> "$TRACE"}
    t: {depends_on: open}
  trace: open open t shut b shut a

values are templates, win over vars, and stay data:
  vars: {base: tea, x: unseen}
  scenes: {t: {matrix: {x: ["${base}pot", "$(touch${base:-}ed)"]}, run: 'echo "$x" >> "$TRACE"'}}
  trace: t teapot t $(touchteaed)

a value may be a structure:
  scenes: {t: {matrix: {user: [{id: 1}, {id: 2}]}, run: [sh, -c, 'echo "$0" >> "$TRACE"', "${user.id}"]}}
  trace: t 1 t 2

a matrix that is not lists of values is an error:
  scenes: {t: {matrix: tea}}
  trace: ""
  exit: 2
  stderr: ["s.yaml:", matrix]

a matrix past the limit on scenes is refused:
  scenes:
    t: {matrix: {a: &ten [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], b: *ten, c: *ten, d: *ten, e: *ten, f: *ten, g: *ten}}
  trace: ""
  exit: 2
  stderr: ["s.yaml:"]

a pattern may name the scene of the rows:
  scenes: {t: {matrix: {n: [1, 2]}}, tt: }
  runs:
    - {args: run s.yaml -R ^t$, trace: t t}
    - {args: run s.yaml -E ^t$, trace: tt}
