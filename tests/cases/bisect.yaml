# insdog bisect. tests/property/test_bisect.py covers the search on random suites.
a test is judged with its when scenes, and trials stay out of the history:
  execution: &boxed {before_all: [box]}
  scenes:
    box: &box {run: mkdir box, closed_by: remove}
    remove: &remove {run: rm -r box}
    litter: {run: touch box/litter}
    t: {}
    tidy: {when: t, run: test ! -e box/litter}
  runs:
    - args: bisect s.yaml --scene t --format json
      stdout_json: {verdict: polluted, culprits: [litter]}
    - {args: run s.yaml --rerun-failed, exit: 3}
    - {args: history, hides: [bisect, litter]}
a failed reversed run suggests bisect, which finds the needed test that comes later:
  execution: *boxed
  scenes:
    box: *box
    remove: *remove
    user: {run: touch box/user}
    follower: {depends_on: leaner}
    other: {}
    leaner: {run: test -e box/user}
  runs:
    - {args: run s.yaml --reverse, exit: 1, says: [insdog bisect s.yaml --reverse --scene leaner]}
    - {args: bisect s.yaml --reverse --scene leaner, says: ["depends_on: user"]}
a failed run in the written order suggests no bisect:
  scenes: {t: {run: "false"}}
  exit: 1
  hides: [insdog bisect]
kept state is fresh in every trial, and none is left:
  execution: *boxed
  scenes:
    box: {run: mkdir box, closed_by: remove, reuse: true}
    remove: *remove
    litter: {run: touch box/litter}
    t: {run: test ! -e box/litter}
  runs:
    - {exit: 1, after: test -e box/litter}
    - {args: bisect s.yaml --scene t, says: ["before: [litter]", --fresh], after: test ! -e box}
    - {args: run s.yaml --scene t, status: {box: passed, t: passed}}
verdicts without culprits:
  scenes:
    a: {}
    good: {}
    bad: {run: "false"}
    moody: {run: "rm flag || { touch flag; false; }"}
  runs:
    - {args: bisect s.yaml --scene good --format json, exit: 1, stdout_json: {verdict: never_fails}}
    - {args: bisect s.yaml --scene bad --format json, exit: 1, stdout_json: {verdict: always_fails}}
    - args: bisect s.yaml --scene moody --format json
      exit: 1
      stdout_json: {verdict: flaky, culprits: []}
a blocked test gets no verdict:
  scenes:
    database: {run: "false", helper: true}
    t: {depends_on: database}
  runs:
    - args: bisect s.yaml --scene t --format json
      exit: 1
      stdout_json: {verdict: null, trials: 1}
      stderr: ["'t' was blocked", database]
    - {args: bisect s.yaml --scene database, exit: 2, says: [is not one test]}
    - {args: bisect s.yaml, exit: 2, says: [needs --scene]}
an interrupt cleans up and gives the best set so far:
  execution: *boxed
  scenes:
    box: *box
    remove: *remove
    litter: {run: 'touch box/litter; echo >> count; [ $(wc -l < count) -lt 3 ] || { kill -INT $(cat pid); sleep 20; }'}
    other: {}
    t: {run: test ! -e box/litter}
  args: bisect s.yaml --scene t
  exit: 130
  within: 15
  says: [smallest set so far, --scene litter --scene other --scene t]
  hides: [To mend]
  after: test ! -e box
a change that no closer removes must be undone:
  scenes:
    litter: {run: touch litter}
    t: {run: test ! -e litter}
  runs:
    - {args: bisect s.yaml --scene t, says: [litter, must be undone], hides: ["before:", flaky]}
    - {args: bisect s.yaml --scene t, exit: 1, says: [always fails, must be undone]}
    - before: rm litter
      args: bisect s.yaml --scene t --format json
      stdout_json: {verdict: lasting, culprits: [litter]}
a change to kept state must be undone:
  execution: *boxed
  scenes:
    box: {run: mkdir box, closed_by: remove, reuse: true}
    remove: *remove
    litter: {run: touch box/litter}
    t: {run: test ! -e box/litter}
  args: bisect s.yaml --scene t
  says: [no order mends that, must be undone]
a change that ends with the run needs no undoing:
  execution: *boxed
  scenes:
    box: *box
    remove: *remove
    litter: {run: touch box/litter}
    t: {run: test ! -e box/litter}
  args: bisect s.yaml --scene t
  hides: [undone]
only a failure on reused state suggests --fresh:
  files:
    a.yaml: "scenes: {db: {run: 'true', reuse: true}, t: {depends_on: db, run: test ! -e a-broken}}"
    b.yaml: "scenes: {u: {run: test ! -e b-broken}}"
  runs:
    - {args: run a.yaml b.yaml, before: touch a-broken, exit: 1, hides: [--fresh]}
    - {args: run a.yaml b.yaml, exit: 1, says: ["'t' failed on reused state", --fresh]}
    - {args: run a.yaml b.yaml, before: mv a-broken b-broken, exit: 1, hides: [--fresh]}
    - {args: run a.yaml b.yaml, before: rm b-broken, hides: [--fresh]}
