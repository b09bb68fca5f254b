a blocked scene's reason names the root failure:
  execution: {main: [t]}
  scenes: {root_cause: , middle: {depends_on: root_cause}, t: {depends_on: middle}}
  fails: [root_cause]
  status: {t: blocked}
  after: |
    python3 -c 'import json; assert "root_cause" in json.load(open("report.json"))["results"][-1]["reason"]'
  exit: 1

a failed before_all hook blocks the later ones:
  execution: {before_all: [a, b], before_each: [be], main: [t]}
  scenes: {a: , b: , be: , t: }
  fails: [a]
  trace: a
  status: {b: blocked, t: blocked}
  exit: 1

a blocked before_all hook blocks main:
  execution: {before_all: [a, b], main: [t]}
  scenes: {dep: , a: {depends_on: dep}, b: , t: }
  fails: [dep]
  trace: dep
  status: {a: blocked, b: blocked, t: blocked}
  exit: 1

a test that is not run gets no each-hooks:
  execution: {before_each: [be], main: [blocked, skipped, t], after_each: [ae]}
  scenes: {be: , ae: , dep: , blocked: {depends_on: dep}, skipped: {disabled: true}, t: }
  fails: [dep]
  trace: dep be t ae
  exit: 1

after hooks are all attempted, unless their own dependency failed:
  execution: {main: [t], after_each: [ae1, ae2], after_all: [aa1, needy, aa2]}
  scenes: {t: , ae1: , ae2: , aa1: , aa2: , dep: , needy: {depends_on: dep}}
  fails: [t, ae1, aa1, dep]
  trace: dep t ae1 ae2 aa1 aa2
  status: {needy: blocked}
  exit: 1

the closer of a scene that did not open is skipped:
  scenes: {open: {closed_by: close}, close: , t: {depends_on: open}}
  fails: [open]
  trace: open
  status: {close: skipped}
  exit: 1

a failed closer alone fails the run:
  scenes: {open: {closed_by: close}, close: , t: {depends_on: open}}
  fails: [close]
  report: {status: failed}
  exit: 1

no hook runs if every test is skipped:
  execution: {before_all: [ba], main: [t], after_all: [aa]}
  scenes: {ba: , aa: , t: {disabled: waiting for parts}}
  runs:
    - {trace: "", status: {t: skipped}, says: [waiting for parts], exit: 3}
    - {args: run s.yaml --allow-empty, trace: ""}

a disabled test skips its when scenes:
  scenes: {act: {disabled: true}, then: {when: act}, t: }
  trace: t
  status: {act: skipped, then: skipped}

a pass on retry is reported as flaky:
  scenes: {t: {retry: {times: 1, interval: 10ms}}}
  fails: {t: 1}
  status: {t: passed}
  says: [flaky]

the last attempt decides:
  scenes: {t: {retry: 2}}
  fails: [t]
  trace: t t t
  status: {t: failed}
  exit: 1

SIGINT runs the after hooks and writes the report:
  execution: {main: [t1, t2], after_each: [ae], after_all: [aa]}
  scenes: {t1: {run: 'kill -INT "$(cat pid)"; sleep 60'}, t2: , ae: , aa: }
  trace: t1 ae aa
  status: {ae: passed, aa: passed}
  exit: 130

SIGHUP during set-up closes what is open:
  scenes:
    open: {closed_by: close}
    close:
    slow: {depends_on: open, run: 'kill -HUP "$(cat pid)"; sleep 60'}
    t: {depends_on: slow}
  trace: open slow close
  exit: 129

signals in quick succession count as one:
  scenes:
    open: {closed_by: close}
    close: {run: sleep 0.3; touch closed}
    t:
      depends_on: open
      run: told=; trap 'told=1' TERM; p=$(cat pid); kill "$p"; until [ "$told" ]; do sleep 0.01 || true; done; kill "$p"
  after: test -e closed
  exit: 143

a later signal abandons clean-up and lists what is open:
  scenes:
    outer_thing: {closed_by: close_outer}
    inner: {depends_on: outer_thing, closed_by: close_inner}
    close_outer:
    close_inner: {run: 'test ! -e once || exit 0; touch once; sleep 1.5; kill "$(cat pid)"; sleep 60'}
    t: {depends_on: inner, run: 'kill "$(cat pid)"; sleep 60'}
  trace: outer_thing inner t close_inner
  after: test "$(grep -c outer output)" -gt 1
  exit: 143

a closed stdout does not cost the clean-up:
  scenes: {open: {closed_by: close}, close: , t: {depends_on: open, run: until test -e shut; do sleep 0.01; done}}
  before: '"$INSDOG" run s.yaml | { exec <&-; touch shut; }'
  args: check s.yaml
  trace: open t close

runs are recorded in a private store that git ignores:
  scenes: {remember_me: }
  after: |
    test "$(stat -c %a .insdog)" = 700 && grep -q '[*]' .insdog/.gitignore &&
      sqlite3 .insdog/*.db .dump | grep -q remember_me

the store is at the nearest folder with .git, or at --state-dir:
  scenarios: {project/sub/s: {scenes: {t: }}}
  before: mkdir project/.git && cd project/sub && env -u INSDOG_STATE_DIR "$INSDOG" run s.yaml
  args: run project --state-dir elsewhere
  after: test -d project/.insdog && test ! -e project/sub/.insdog && test -d elsewhere
when no chain prepares a scene, the last member that failed leads and the other causes follow:
  scenes:
    restore: {}
    cached: {run: exit 3}
    login: {run: exit 4}
    by_token: {disabled: true}
    logged_in: {prepared_by: [[restore], [cached], [login], [by_token]], run: exit 5}
    t: {depends_on: logged_in}
  exit: 1
  says:
    - "no chain prepared it; chain 3 needs 'login', which failed: "
    - "; chain 1 ran, but the scene failed: "
    - "; chain 2 needs 'cached', which failed: "
    - "; the last needs 'by_token', which is skipped (disabled)"
when every chain fails, the last leads:
  scenes:
    cached: {run: exit 3}
    login: {run: exit 4}
    logged_in: {prepared_by: [[cached], [login]]}
    t: {depends_on: logged_in}
  exit: 1
  says: ["no chain prepared it; the last needs 'login', which failed: ", "; chain 1 needs 'cached'"]
