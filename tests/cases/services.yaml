# Services that end unasked, their logs, what a timeout ends, and the commands that rerun a failure.
a crash fails the run, in every report:
  scenes:
    server: &crashes
      helper: true
      start: 'echo up; until [ -e request ]; do sleep 0.01; done; echo "last" words; kill -SEGV $$'
      ready: {output: up}
      capture: {server: pid}
    t: &asks {depends_on: server, run: 'touch request; while kill -0 "$server"; do sleep 0.01; done'}
  environment: {GITHUB_ACTIONS: "true"}
  args: &reports run s.yaml --report junit=junit --report tap=tap --report html=html --report json=json
  exit: 1
  says: [killed by SIGSEGV, last words, 1 ended unasked, "::error file=s.yaml"]
  after: |
    set -e
    "$INSDOG" history --run 1 > past || true
    for report in junit tap html json past; do grep -q SIGSEGV $report; grep -q 'last words' $report; done
    grep -q 'not ok 1 - s/server (service)' tap; grep -q '"role": "service"' json
    grep -qx '  insdog run s.yaml' output
another end is a warning, in every report:
  scenes:
    server: &exits
      helper: true
      start: 'echo up; until [ -e request ]; do sleep 0.01; done; echo "last" words; exit 9'
      ready: {output: up}
      capture: {server: pid}
    t: *asks
  environment: {GITHUB_ACTIONS: "true"}
  args: *reports
  stderr: [warning, exited with status 9, last words]
  says: ["::warning file=s.yaml"]
  after: |
    set -e
    "$INSDOG" history --run 1 > past 2>&1
    for report in junit tap html json past; do grep -q 'status 9' $report; grep -q 'last words' $report; done
    grep -q '^1\.\.1$' tap; grep -q 'tests="1" failures="0" errors="0"' junit
the end is reported while the test still runs:
  files:
    s.yaml: |
      scenes:
        server: {helper: true, start: exit 3}
        t: {depends_on: server, run: 'until grep -q "status 3" live; do sleep 0.01; done', timeout: 10s}
  before: '"$INSDOG" run s.yaml 2> live'
  stderr: [status 3]
on_exit fail:
  scenes: {server: {<<: *exits, on_exit: fail}, t: *asks}
  exit: 1
  says: [status 9]
on_exit warn:
  scenes: {server: {<<: *crashes, on_exit: warn}, t: *asks}
  stderr: [SIGSEGV]
on_exit ignore:
  scenes: {server: {<<: *crashes, on_exit: ignore}, t: *asks}
  hides: [SIGSEGV]
on_exit is checked:
  files:
    s.yaml: |
      scenes:
        a: {start: sleep 1, on_exit: never}
        b: {run: sleep 1, on_exit: fail}
        c: {run: sleep 1, capture: {path: log}}
  exit: 2
  says: ["s.yaml:2:", "fail, warn or ignore", "'on_exit' is an option of 'start'", "'log' is a result of 'start'"]
a crash behind a shell, just before the scene closes:
  scenes:
    server:
      helper: true
      start: "sh -c 'echo pid $$; exec sleep 60'; echo done"
      ready: {output: 'pid \d+\n'}
      capture: {inner: {from: stdout, regex: 'pid (\d+)'}}
    t: {depends_on: server, run: 'kill -ABRT "$inner"'}
  exit: 1
  says: [status 134, SIGABRT]
a service that its closer ends was asked:
  scenes:
    server: {start: exec sleep 60, on_exit: fail, capture: {server: pid}, closed_by: stop}
    stop: {run: 'kill -ABRT "$server"; while kill -0 "$server"; do sleep 0.01; done'}
    t: {depends_on: server}
  runs:
    - {hides: [unasked]}
    - {args: run s.yaml --after-all stop, hides: [unasked]}
    - {args: run s.yaml --mode passthrough --before-all server --after-all stop, hides: [unasked]}
a service that its fixture's clean-up ends was asked:
  scenes:
    up: {fixtures_setup: server, start: exec sleep 60, on_exit: fail, capture: {server: pid}}
    down: {fixtures_cleanup: server, run: 'kill "$server"; while kill -0 "$server"; do sleep 0.01; done'}
    t: {fixtures_required: server}
  trace: up t down
  hides: [unasked]
a daemon takes the place of the command that left it:
  scenes:
    server:
      helper: true
      start: 'sleep 60 & echo "pid $!"'
      ready: {output: 'pid \d+\n'}
      capture: {daemon: {from: stdout, regex: 'pid (\d+)'}, starter: pid}
    calm: {depends_on: server, run: 'while kill -0 "$starter"; do sleep 0.01; done; kill -0 "$daemon"'}
    rough: {depends_on: calm, run: 'kill -BUS "$daemon"'}
  runs:
    - {args: run s.yaml -R calm, hides: [unasked]}
    - {exit: 1, says: [SIGBUS]}
a reused service is watched, with its on_exit:
  scenes:
    server: {<<: *exits, reuse: true, on_exit: fail}
    calm: {depends_on: server}
    t:
      depends_on: server
      run: 'touch request; while grep -qs "^State:.[RSD]" "/proc/$server/status"; do sleep 0.01; done'
  runs:
    - {args: run s.yaml -R calm, hides: [unasked]}
    - {exit: 1, says: [reused, ended unasked, last words]}
the crash of a reused service fails the run where the kernel tells:
  skip_unless: printf '6.15\n%s\n' "$(uname -r)" | sort -CV
  scenes:
    server: {reuse: true, start: exec sleep 60, capture: {server: pid}}
    calm: {depends_on: server}
    t: {depends_on: server, run: 'kill -SEGV "$server"'}
  runs:
    - {args: run s.yaml -R calm}
    - {exit: 1, says: [reused, SIGSEGV]}
a shared service's crash suggests a file that uses it:
  files:
    common.yaml: |
      scenes:
        server: {scope: run, helper: true, start: exec sleep 60, capture: {server: pid}}
        own: {}
    a.yaml: |
      include: common.yaml
      scenes: {t: {depends_on: server, run: 'kill -ILL "$server"'}}
  args: run a.yaml
  exit: 1
  says: [SIGILL, "  insdog run a.yaml\n"]
  hides: [insdog run common.yaml]
a failed test shows what the services that it needs logged meanwhile:
  files:
    serve: |
      echo "early-$1"; until [ -e request ]; do sleep 0.01; done
      echo "late-$1 $token"; touch "said-$1"; exec sleep 60
    common.yaml: |
      scenes: {shared: {scope: run, helper: true, start: sh serve shared, ready: {output: early}}}
    s.yaml: |
      include: common.yaml
      vars: {token: hunter2hunter2}
      secrets: [token]
      execution: {before_all: [hook], before_each: [each], main: [other, t]}
      scenes:
        hook: {start: sh serve hook, ready: {output: early}, depends_on: under}
        under: {start: sh serve under, ready: {output: early}}
        each: {start: sh serve each, ready: {output: early}}
        far: {start: sh serve far, ready: {output: early}}
        near: {depends_on: [far, shared]}
        unneeded: {start: sh serve unneeded, ready: {output: early}}
        other: {depends_on: unneeded}
        t:
          depends_on: near
          steps:
            - {start: sh serve own, ready: {output: early}}
            - run: touch request; until [ "$(ls said-* | wc -l)" = 7 ]; do sleep 0.01; done; exit 1
  args: *reports
  exit: 1
  says: ["late-hook ***", late-under, late-each, late-far, late-shared, late-own]
  hides: [late-unneeded, early-far, hunter2]
  after: |
    set -e
    "$INSDOG" history --run 1 > past || true
    for report in junit tap html json past; do grep -q late-far $report; done
a quoted log is bounded, and start gives its path:
  scenes:
    server:
      helper: true
      start: 'until [ -e request ]; do sleep 0.01; done; seq 100000; exec sleep 60'
      capture: {log: log}
    t: {depends_on: server, run: 'touch request; until grep -qx 100000 "$log"; do sleep 0.01; done; exit 1'}
  exit: 1
  says: ["[...]", "| 100000"]
  hides: ["| 90000"]
a timeout ends descendants that left the group, and no others:
  files:
    s.yaml: |
      scenes:
        earlier: {run: 'setsid sleep 20 & echo $! > spared'}
        command:
          run: |
            (setsid sleep 20 & echo $! > orphan)
            env -i setsid sleep 20 & echo $! > bare
            timeout 20 sh -c 'echo $$ > inner; exec sleep 20'; echo done
          timeout: 1s
        service:
          start: 'setsid sleep 20 & echo $! > unready; wait'
          ready: {output: never}
          timeout: 1s
  args: run s.yaml -j 2
  exit: 1
  after: |
    set -e
    kill "$(cat spared)"
    for name in orphan bare inner unready; do test -s $name; gone "$(cat $name)"; done
a timeout ends a child that left the group after the request to end:
  files:
    s.yaml: |
      scenes:
        command:
          run: |
            trap 'setsid sleep 30 & echo $! > late' TERM
            while :; do sleep 0.1; done
          timeout: 1s
  exit: 1
  after: test -s late && eventually gone "$(cat late)"
the rerun command runs all that shared set-up blocked:
  files:
    common.yaml: "scenes: {database: {scope: run, helper: true, run: test -e mended}}"
    a.yaml: |
      include: common.yaml
      scenes:
        one: {depends_on: database, run: touch one}
        two: {depends_on: database, run: touch two}
        fine: {run: echo >> fine}
    b.yaml: "{include: common.yaml, scenes: {three: {depends_on: database, run: touch three}}}"
  args: run a.yaml b.yaml
  exit: 1
  after: |
    set -e
    touch mended; sed -n 's/^  insdog run/"$INSDOG" run/p' output > again; sh -e again
    test -e one; test -e two; test -e three; test "$(wc -l < fine)" = 1
the rerun command for a shared closer runs it:
  files:
    common.yaml: |
      scenes:
        database: {scope: run, helper: true, run: "true", closed_by: drop}
        drop: {run: test -e mended; touch dropped}
    a.yaml: "{include: common.yaml, scenes: {t: {depends_on: database}}}"
  args: run a.yaml
  exit: 1
  after: |
    set -e
    touch mended; sed -n 's/^  insdog run/"$INSDOG" run/p' output > again; sh -e again; test -e dropped
a failure in any round counts for --rerun-failed:
  scenes: {t: {}, u: {}}
  fails: {t: 1}
  runs:
    - {args: run s.yaml --repeat 3, exit: 1}
    - {args: run s.yaml --rerun-failed, exit: 1, trace: t}
the rerun command for a failed when scene runs it:
  scenes:
    t: {run: touch again-t}
    stored: {when: t, run: test -e mended; touch checked}
  exit: 1
  after: |
    set -e
    rm again-t; touch mended; sed -n 's/^  insdog run/"$INSDOG" run/p' output > again; sh -e again
    test -e again-t; test -e checked
