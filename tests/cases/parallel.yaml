scenarios overlap without being asked to:
  scenarios:
    a: {scenes: {a: &meets_b {timeout: 20s, run: "touch a; until test -e b; do sleep 0.02; done"}}}
    b: {scenes: {b: &meets_a {timeout: 20s, run: "touch b; until test -e a; do sleep 0.02; done"}}}
  args: run . --jobs=2
  ran: a b

a parallel scenario fills every job:
  execution: {parallel: true}
  scenes:
    guest:
      matrix: {seat: [1, 2, 3]}
      timeout: 20s
      run: touch "seat$seat"; until test -e seat1 -a -e seat2 -a -e seat3; do sleep 0.02; done
  args: run s.yaml -j 3
  ran: guest guest guest

one lock keeps apart the tests and set-up of all scenarios:
  scenarios:
    letters:
      execution: {main: [letter]}
      scenes:
        warm_up: &locked {resource_lock: printer, run: "mkdir tray; sleep 0.05; rmdir tray"}
        letter: {depends_on: warm_up}
    photos: {execution: {parallel: true}, scenes: {photo: {<<: *locked, matrix: {size: [s, m, l]}}}}
  args: run . -j 5
  ran: warm_up letter photo photo photo
  at_once: {warm_up|photo: 1}

the scenes of a scenario do not overlap unless it says so:
  scenes: {a: &alone {run: "mkdir held; sleep 0.05; rmdir held"}, b: *alone, c: *alone}
  args: run s.yaml -j 4
  trace: a b c
  at_once: {.: 1}

the default is one job:
  execution: {parallel: true}
  scenes: {a: *alone, b: *alone, c: *alone}
  trace: a b c
  at_once: {.: 1}

no more scenes run than there are jobs:
  execution: {parallel: true}
  scenes:
    t:
      matrix: {x: [1, 2, 3, 4, 5, 6]}
      run: mkdir -p busy; touch "busy/$x"; sleep 0.05; test "$(ls busy | wc -l)" -le 2; rm "busy/$x"
  args: run s.yaml -j2
  ran: t t t t t t
  at_once: {t: 2}

no more scenarios are open than there are jobs:
  scenarios:
    a: &counted
      scenes:
        open: {closed_by: shut, run: mktemp open.XXXXXX, capture: {mark: stdout}}
        shut: {run: rm "$mark"}
        t: {depends_on: open, run: 'sleep 0.05; set -- open.*; test $# -le 2'}
    b: *counted
    c: *counted
    d: *counted
  args: run . -j 2
  ran: open open open open t t t t shut shut shut shut

jobs are a positive number or auto:
  scenes: {t: }
  runs:
    - {args: run s.yaml -j auto, trace: t}
    - {args: run s.yaml -j 0, trace: "", exit: 2}
    - {args: run s.yaml -j many, trace: "", exit: 2, stderr: [many]}

listed hooks and closers keep their order:
  execution: {parallel: true, before_all: [h1, h2], after_all: [z1, z2]}
  scenes:
    h1: {<<: *alone, closed_by: c1}
    h2: {<<: *alone, closed_by: c2}
    t: *alone
    z1: *alone
    z2: *alone
    c1: *alone
    c2: *alone
  args: run s.yaml -j 8
  trace: h1 h2 t z1 z2 c2 c1

each unit has its own hooks' captures:
  execution: {parallel: true, before_each: [folder]}
  scenes:
    folder: {run: mktemp -d unit.XXXXXX, capture: {folder: stdout}, closed_by: remove}
    remove: {run: rm -r "$folder"}
    t: {matrix: {x: [a, b, c, d]}, run: 'echo "$x" >> "$folder/x"; sleep 0.05'}
    then: {when: t, run: 'test "$(cat "$folder/x")" = "$x"'}
  args: run s.yaml -j 4
  after: "! ls -d unit.*"

a dependency of a chain runs once for scenes that race to it:
  execution: {parallel: true, main: [a, b]}
  scenes:
    base: *alone
    member: {depends_on: base}
    a: {prepared_by: [member]}
    b: {prepared_by: [member]}
  args: run s.yaml -j 2
  ran: base member member a b

first and last do not overlap the rest:
  execution: {parallel: true}
  scenes:
    last: {<<: *alone, order: {after_all: true}}
    mid: *alone
    first: {<<: *alone, order: {before_all: true}}
  args: run s.yaml -j 4
  trace: first mid last

different locks overlap:
  execution: {parallel: true}
  scenes: {a: {<<: *meets_b, resource_lock: db}, b: {<<: *meets_a, resource_lock: DB}}
  args: run s.yaml -j 2
  ran: a b

locks taken in opposite orders do not deadlock:
  execution: {parallel: true}
  scenes:
    a: {<<: *alone, resource_lock: "x;y"}
    b: {<<: *alone, resource_lock: [y, x]}
    c: {resource_lock: x}
    then: {<<: *alone, when: c, resource_lock: y}
  args: run s.yaml -j 4
  ran: a b c then

a lock holds for hooks, chains, fixtures and closers:
  scenarios:
    a: &everywhere
      execution: {before_each: [hook]}
      scenes:
        hook: *locked
        member: *locked
        open: {prepared_by: [member], closed_by: shut}
        shut: *locked
        up: {<<: *locked, fixtures_setup: F}
        down: {<<: *locked, fixtures_cleanup: F}
        t: {depends_on: open, fixtures_required: F}
    b: *everywhere
  args: run . -j 4
  ran: member open up hook t down shut member open up hook t down shut

a failed scene gives its lock back:
  execution: {parallel: true}
  scenes: {a: *locked, b: *locked}
  fails: [a]
  args: run s.yaml -j 2
  status: {a: failed, b: passed}
  exit: 1

nothing runs beside a run_serial scene:
  scenarios:
    a:
      execution: {parallel: true}
      scenes:
        a1: &beside {run: "test ! -e held; sleep 0.1; test ! -e held"}
        serial: {<<: *alone, run_serial: true}
        a2: *beside
    b: {scenes: {b1: *beside, b2: *beside}}
  args: run . -j 4
  ran: a1 serial a2 b1 b2
  at_once: {serial|a1: 1, serial|a2: 1, serial|b: 1}

the longest chain starts first, unless an order is asked for:
  execution: {parallel: true}
  scenes:
    a: {resource_lock: turn}
    head: {resource_lock: turn}
    tail: {depends_on: head}
    b: {resource_lock: turn}
  runs:
    - {trace: a head tail b}
    - before: |
        python3 -c 'import sqlite3
        with sqlite3.connect(".insdog/insdog.db") as store:
            store.executemany("UPDATE results SET duration_ms = ? WHERE scene = ?",
                              [(1, "a"), (1, "head"), (800, "tail"), (200, "b")])'
      args: run s.yaml -j 2
      order: [head b a]
    - {args: run s.yaml -j 2 --reverse, order: [b head a]}
    - {trace: a head tail b}

the output of scenes never interleaves:
  execution: {parallel: true}
  scenes:
    a: {run: "for n in 1 2 3; do echo said-a; touch a$n; until test -e b$n; do sleep 0.02; done; done"}
    b: {run: "for n in 1 2 3; do echo said-b; touch b$n; until test -e a$n; do sleep 0.02; done; done"}
  args: run s.yaml -j 2 -v
  after: test "$(grep -o 'said-.$' output | uniq -c | awk '{print $1}' | xargs)" = "3 3"

jobs past the descriptor limit are lowered with a note:
  execution: {parallel: true}
  scenes: {t: {matrix: {x: &eight [1, 2, 3, 4, 5, 6, 7, 8], y: *eight}, run: sleep 0.1}}
  args: check s.yaml
  after: |
    ulimit -n 96 && "$INSDOG" run s.yaml -j 64 > output 2> notes &&
    grep -q '64 passed' output && grep -q 'note.*-j' notes

fail-fast lets running tests end and starts no more:
  execution: {parallel: true}
  scenes:
    a: {run: "echo $$ > a; until test -e b; do sleep 0.02; done; false"}
    b: {run: 'until test -s a; do sleep 0.02; done; touch b; while kill -0 "$(cat a)"; do sleep 0.02; done'}
    c: {order: {after: a}}
  args: run s.yaml -j 2 --fail-fast
  ran: a b
  status: {a: failed, b: passed}
  exit: 1

a signal stops every job and cleans up every scenario:
  scenarios:
    a:
      scenes:
        open_a: {closed_by: shut_a}
        shut_a:
        a: {depends_on: open_a, run: "echo $$ > a; exec sleep 60"}
    b:
      scenes:
        up: {fixtures_setup: F}
        down: {fixtures_cleanup: F}
        b: {fixtures_required: F, run: 'until test -s a; do sleep 0.02; done; kill "$(cat pid)"; sleep 60'}
  args: run . -j 2
  ran: open_a a shut_a up b down
  exit: 143
  after: gone "$(cat a)"
