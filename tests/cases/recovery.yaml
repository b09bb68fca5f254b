the next run first ends a killed run's step and service:
  scenes: &leftovers
    server: {start: "echo $$ >> pids; echo up; exec sleep 60", ready: {output: up}}
    t:
      depends_on: server
      run: |
        test ! -e once || exit 0
        touch once
        sleep 60 &
        printf '%s\n' $$ $! >> pids
        kill -KILL "$(cat pid)"
        wait
  runs:
    - {trace: server t, exit: -9, after: 'for p in $(cat pids); do ! gone "$p" || exit; done'}
    - {trace: server t, after: &all_gone 'for p in $(cat pids); do gone "$p" || exit; done'}

cleanup ends them too:
  scenes: *leftovers
  runs:
    - {exit: -9}
    - {args: cleanup, trace: "", after: *all_gone}

forget still stops services:
  scenes: *leftovers
  runs:
    - {exit: -9}
    - {args: cleanup --forget, after: *all_gone}

a dry run names the debts and pays none:
  scenes: &killed
    open: {closed_by: shut}
    shut: {run: echo old >> "$TRACE"}
    t: {depends_on: open, run: 'test -e once || { touch once; kill -KILL "$(cat pid)"; }'}
  runs:
    - {exit: -9}
    - {args: state, trace: "", says: [shut]}
    - {args: plan s.yaml, trace: ""}
    - {args: cleanup --dry-run, trace: "", says: [shut]}
    - {args: cleanup, trace: shut old}
    - {args: state, hides: [shut]}

a debt is paid as it was defined:
  scenes: *killed
  runs:
    - {exit: -9}
    - {before: "sed -i 's/echo old/echo new/' s.yaml", trace: shut old open t shut new}

a run of another file pays it too:
  scenarios: {s: {scenes: *killed}, other: {scenes: {u: {}}}}
  runs:
    - {exit: -9}
    - {args: run other.yaml, trace: shut old u}

a debt is paid in its folder, with its variables and the environment that it names:
  files: {lib/marker: ""}
  scenarios:
    lib/s:
      scenes:
        open: {closed_by: shut}
        shut: {run: 'test -e marker; echo "$who $WHEN" >> "$TRACE"'}
        t: {depends_on: open, run: 'kill -KILL "$(cat ../pid)"'}
  runs:
    - {args: run lib/s.yaml --var who=ann, environment: {WHEN: then}, exit: -9}
    - {args: cleanup, environment: {WHEN: now}, trace: shut ann then}

a recovered closer can use its chains:
  scenes:
    open: {closed_by: shut}
    shut: {prepared_by: [login]}
    login:
    t: {depends_on: open, run: 'kill -KILL "$(cat pid)"'}
  runs:
    - {exit: -9}
    - {before: rm s.yaml, args: cleanup, trace: login shut}

an opener cut off midway is named once, and not closed:
  scenes:
    half_open: {run: 'kill -KILL "$(cat pid)"', closed_by: shut}
    shut:
    t: {depends_on: half_open}
  runs:
    - {exit: -9}
    - {args: cleanup, trace: "", stderr: [warning, half_open]}
    - {args: cleanup, hides: [half_open]}

a closer cut off midway runs again, and finished ones do not:
  scenes:
    a: {closed_by: una}
    b: {depends_on: a, closed_by: unb}
    una: {run: 'test -e once || { touch once; kill -KILL "$(cat pid)"; }'}
    unb:
    t: {depends_on: b}
  runs:
    - {trace: a b t unb una, exit: -9}
    - {args: cleanup, trace: una}

kept state survives a kill:
  scenes:
    db: {reuse: true, closed_by: drop}
    drop:
    t: {depends_on: db, run: 'test -e once || { touch once; kill -KILL "$(cat pid)"; }'}
  runs:
    - {exit: -9}
    - {trace: t}

a dead run's failed closer fails the next run, which goes on:
  scenarios:
    s: {scenes: *killed}
    other: {scenes: {u: {}}}
  fails: [shut]
  runs:
    - {exit: -9}
    - {args: run other.yaml, trace: shut u, exit: 1}
    - {args: run other.yaml, trace: u}

a failed closer stays listed until it is forgotten:
  scenes: {open: {closed_by: shut}, shut: {}, t: {depends_on: open}}
  fails: [shut]
  runs:
    - {exit: 1}
    - {args: cleanup, trace: shut, exit: 1}
    - {args: cleanup --forget --dry-run, trace: ""}
    - {args: state, says: [shut]}
    - {args: cleanup --forget, trace: ""}
    - {args: state, hides: [shut]}

what a test left open waits for cleanup, by scenario:
  scenarios:
    one: {scenes: {open: {closed_by: shut_one}, shut_one: {}, t: {}}}
    two: {scenes: {open: {closed_by: shut_two}, shut_two: {}, t: {}}}
  runs:
    - {args: run one.yaml two.yaml --scene open, trace: open open}
    - {args: run one.yaml, trace: t}
    - {args: cleanup one, trace: shut_one}
    - {args: cleanup, trace: shut_two}

clean-up abandoned by a second signal is paid later:
  scenes:
    a: {closed_by: una}
    b: {depends_on: a, closed_by: unb}
    una:
    unb: {run: 'test -e once || { touch once; sleep 1.3; kill -TERM "$(cat pid)"; sleep 60; }'}
    t: {depends_on: b, run: 'kill -TERM "$(cat pid)"; sleep 60'}
  runs:
    - {trace: a b t unb, exit: 143}
    - {args: cleanup, trace: unb una}

the environment is never stored:
  scenes:
    db: {run: 'test -n "$API_KEY"', reuse: true, closed_by: shut}
    open: {closed_by: shut}
    shut: {run: [test, -n, "${env.API_KEY}"]}
    t: {depends_on: [db, open], run: 'kill -KILL "$(cat pid)"'}
  runs:
    - environment: {API_KEY: hunter2-named, OTHER: hunter2-unnamed}
      exit: -9
      after: "! grep -rq hunter2 .insdog"
    - {args: cleanup, environment: {API_KEY: x}, trace: shut shut}

a secret is stored for the closer that needs it, and only until that has run:
  vars: {password: unset}
  secrets: [password]
  scenes:
    open: {closed_by: shut}
    shut: {run: 'echo "$password" | tee received'}
    t: {depends_on: open, run: 'test -e once || { touch once; kill -KILL "$(cat pid)"; }'}
  runs:
    - {args: run s.yaml --var password=hunter2-tea, exit: -9}
    - args: cleanup -v
      hides: [hunter2-tea]
      after: &wiped grep -q hunter2-tea received && ! grep -rq hunter2-tea .insdog
    - {before: rm received, args: run s.yaml --var password=hunter2-tea, after: *wiped}

a secret that no closer can read is never stored:
  vars: {password: unset}
  secrets: [password]
  scenes:
    open: {closed_by: shut}
    shut: {run: rm -f lock}
    t: {depends_on: open, run: 'kill -KILL "$(cat pid)"'}
  args: run s.yaml --var password=hunter2-tea
  exit: -9
  after: "! grep -rq hunter2-tea .insdog"

a stored URL gives way to the present one only for its password:
  scenes:
    open: {reuse: true, closed_by: shut}
    shut: {steps: [{run: [sh, -c, 'echo "$0 $URL" > used', "${env.URL}"]}]}
    t: {depends_on: open}
  script: |
    closes_with() {
      URL=$1 "$INSDOG" run s.yaml
      URL=$2 "$INSDOG" cleanup
      test "$(cat used)" = "$3 $3"
      if grep -rq old-word .insdog; then exit 1; fi
    }
    closes_with pg://u:old-word@a/x pg://u:new@a/x pg://u:new@a/x
    closes_with pg://u:old-word@a/x pg://u@a/x pg://u@a/x
    closes_with 'jdbc:pg://a/x?password=old-word&b=1' 'jdbc:pg://a/x?password=new&b=1' \
      'jdbc:pg://a/x?password=new&b=1'
    closes_with pg://u:old-word@a/x pg://u:new@b/x pg://u:old-word@a/x
    closes_with pg://u:old-word@a/x pg://v:new@a/x pg://u:old-word@a/x
    closes_with http://a:1/p@q http://a:2/p@q http://a:1/p@q
a stored defer gets back what a dependency's chain had opened:
  scenes:
    make: {run: mkdir made, closed_by: unmake}
    unmake: {run: rmdir made}
    up: {prepared_by: [[make]], run: test -d made}
    t: {depends_on: up, steps: [{defer: {run: test -d made -a -e mended}}]}
  runs:
    - {exit: 1, after: test ! -d made}
    - {before: touch mended, args: cleanup, after: test ! -d made}
a shared dependency that is brought up for a stored defer has its own file's variables:
  files:
    common.yaml: |
      vars: {name: shared}
      scenes:
        db: {scope: run, run: mkdir "$name", closed_by: drop}
        drop: {run: rmdir "$name"}
  include: common.yaml
  vars: {name: mine}
  scenes:
    t: {depends_on: db, steps: [{defer: {run: test -d shared -a -e mended -a "$name" = mine}}]}
  runs:
    - {exit: 1}
    - {args: cleanup, exit: 1}
    - {before: touch mended, args: cleanup, after: test ! -d shared -a ! -d mine}
what a chain opens for a stored defer is closed with its closer's fixture:
  scenes:
    tunnel: {run: mkdir tunnel, fixtures_setup: T}
    untunnel: {run: rmdir tunnel, fixtures_cleanup: T}
    make: {run: mkdir made, closed_by: unmake}
    unmake: {fixtures_required: T, run: test -d tunnel && rmdir made}
    build: {steps: [{call: make}]}
    up: {prepared_by: [[build]]}
    t: {depends_on: up, steps: [{defer: {run: test -d made -a -e mended}}]}
  runs:
    - {exit: 1, after: test ! -d made}
    - {before: touch mended, args: cleanup, after: test ! -d made -a ! -d tunnel}
what a closer's failed chain opened is closed before its next chain:
  scenes:
    tunnel: {run: mkdir tunnel, closed_by: untunnel}
    untunnel: {run: rmdir tunnel}
    gently: {run: "false"}
    drop: {prepared_by: [[tunnel, gently], [tunnel]], run: rmdir made}
    db: {run: mkdir made, closed_by: drop}
    t: {depends_on: db}
  after: test ! -d made -a ! -d tunnel
a stored defer finds open what a shared dependency's chain opened:
  files:
    common.yaml: |
      scenes:
        make: {run: mkdir made || touch twice, closed_by: unmake}
        unmake: {run: rmdir made}
        up: {scope: run, prepared_by: [[make]]}
  include: common.yaml
  scenes:
    t:
      depends_on: up
      steps: [{defer: {run: test -d made}}, {run: kill -9 "$PPID"}]
  runs: [{exit: -9}, {args: cleanup, after: test ! -e twice -a ! -d made}]
