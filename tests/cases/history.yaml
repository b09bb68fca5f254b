commands that only look create no store:
  scenes: {db: {reuse: true}, t: {depends_on: db}}
  runs:
    - {args: state, says: [No state is kept, No clean-up is owed]}
    - {args: state --format json, stdout_json: {kept: [], owed: []}}
    - {args: history --format json, stdout_json: {runs: [], flaky: [], slowest: []}}
    - {args: history --run 1, exit: 2, stderr: [run 1]}
    - {args: cleanup, says: [Nothing to clean up]}
    - {args: cleanup --format json, stdout_json: {status: passed, results: []}}
    - {args: run s.yaml --rerun-failed, exit: 3, stderr: [nothing to rerun]}
    - {args: plan s.yaml, says: [would be prepared], after: test ! -e .insdog}

history shows runs and flaky scenes:
  scenes:
    steady:
    moody: {run: test -e ok}
    slow_starter: {run: 'test -e tried || { touch tried; false; }', retry: 1}
  runs:
    - {exit: 1}
    - {before: touch ok}
    - {args: history, says: [Flaky scenes, "s/moody  1 passed, 1 failed", only on a retry]}
    - args: history moody --format json
      stdout_json:
        runs: [{id: 2, status: passed, passed: 3}, {id: 1, status: failed, failed: 1}]
        flaky: [{scene: moody, passed: 1, failed: 1}]
    - {args: history -n 1 --format json, stdout_json: {runs: [{id: 2}], flaky: []}}
    - {args: history --run 1, says: [FAILED, s/moody]}
    - {args: history --keep 0, exit: 2, stderr: [--keep]}

a killed run shows as such, and a dry run changes nothing:
  scenes:
    open: {closed_by: close}
    close:
    t: {depends_on: open, run: kill -KILL "$(cat pid)"}
  runs:
    - {exit: -9}
    - {args: history --format json, stdout_json: {runs: [{status: killed}]}}
    - {args: state, says: [s/open, owed by dead run 1]}
    - {args: cleanup --dry-run, says: [would run close to close s/open], trace: ""}
    - args: cleanup --format json
      trace: close
      stdout_json: {status: passed, results: [{scene: close}]}
    - {args: cleanup, says: [Nothing to clean up]}
    - {args: history --format json, stdout_json: {runs: [{id: 2}, {status: killed}]}}

reuse is foretold, counted and listed:
  scenes:
    db: {run: "true", reuse: {ttl: 1h}, closed_by: drop}
    drop:
    t: {depends_on: db, run: '"$INSDOG" state | grep "in use"'}
  runs:
    - {trace: db t}
    - args: plan s.yaml --format json
      stdout_json: {scenarios: [{before_all: [{scene: db, reuse: {would_reuse: true}}]}]}
    - {args: plan s.yaml --fresh, says: [would be prepared]}
    - {trace: t, says: ["Reuse:    saved"]}
    - {args: state, says: [s/db, expires in, closed by drop], hides: [in use]}

cleanup takes a name, a file that is gone, or a folder:
  scenarios:
    a: {scenes: {db: {reuse: true, closed_by: drop_a}, drop_a: , t: {depends_on: db}}}
    b: {scenes: {db: {reuse: true, closed_by: drop_b}, drop_b: , t: {depends_on: db}}}
    c: {scenes: {db: {reuse: true, closed_by: drop_c}, drop_c: , t: {depends_on: db}}}
  runs:
    - {args: run}
    - {args: cleanup nobody, trace: "", stderr: ["note: ", nobody]}
    - {args: cleanup --scenario a, trace: drop_a, hides: [no test]}
    - {before: rm b.yaml, args: cleanup b.yaml, trace: drop_b}
    - {args: cleanup ., trace: drop_c}

a failed closer is listed with a way out:
  scenes: {open: {closed_by: close}, close: {run: "false"}, t: {depends_on: open}}
  runs:
    - {exit: 1, says: [insdog cleanup --forget]}
    - {args: state --format json, stdout_json: {owed: [{closer: close, state: failed}]}}
    - {args: cleanup, exit: 1, trace: close, says: [--forget], hides: [insdog run]}
    - {args: cleanup --forget, trace: ""}
    - {args: state, says: [No clean-up is owed]}

rerun-failed goes by each test's latest result, and its when scenes':
  scenes:
    good:
    bad: {run: test -e ok}
    watched:
    watcher: {when: watched, run: test -e ok}
  runs:
    - {exit: 1}
    - {args: run s.yaml -R good, trace: good}
    - {before: touch ok, args: run s.yaml --rerun-failed, trace: bad watched watcher}
    - {args: run s.yaml --rerun-failed, trace: "", exit: 3, stderr: [nothing to rerun]}
    - {args: run s.yaml --rerun-failed --allow-empty, trace: ""}
