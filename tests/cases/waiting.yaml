waiting is not flakiness, and only the last attempt is shown:
  files:
    s.yaml: |
      scenes:
        third:
          run: echo >> tries; wc -l < tries
          expect: {stdout: 3}
          eventually: {within: 20s, interval: 1ms}
        never: {run: "false", eventually: {within: 100ms, interval: 20ms}}
  exit: 1
  status: {third: passed, never: failed}
  says: ["(waited "]
  hides: [flaky]

what cannot become true is not waited for:
  scenes:
    in_expect: {run: echo, expect: {stdout: "${nobody}"}, eventually: 1h}
    in_command: {run: [echo, "${nobody}"], eventually: 1h}
    in_act: {file: {read: "${nobody}"}, eventually: 1h}
    crashes: {run: kill -SEGV $$, eventually: 1h}
    skips: {run: exit 77, skip_if: {exit: 77}, eventually: 1h}
  exit: 1
  status: {in_expect: failed, in_command: failed, in_act: failed, crashes: failed, skips: skipped}
  says: [undefined variable, a crash ends the wait]

a scene's timeout ends the wait and keeps the real failure:
  scenes: {t: {run: exit 4, eventually: {within: 2h, interval: 1h}, timeout: 1m}}
  exit: 1
  says: [the scene's timeout ends the wait]

a service is started again until it is ready:
  scenes:
    t:
      start: test -e tried || { touch tried; exit 1; }; echo up; exec sleep 60
      ready: {output: up}
      eventually: 20s
  hides: [flaky]

a stored closer still waits:
  files:
    s.yaml: |
      scenes:
        open: {run: "true", reuse: true, closed_by: close}
        close: {run: 'echo >> tries; test "$(wc -l < tries)" = 2', eventually: 20s}
        t: {depends_on: open, run: "true"}
  runs:
    - {}
    - {before: rm s.yaml, args: cleanup, after: 'test "$(wc -l < tries)" = 2'}

eventually needs a duration:
  scenes: {a: {run: "true", eventually: {interval: 1s}}, b: {run: "true", eventually: true}}
  exit: 2
  says: ["needs 'within'", a duration]

a negated line that cannot fail its script is warned of:
  scenes: {t: {run: "echo\n! grep ERROR log\necho done\n"}}
  args: check s.yaml
  says: [warning, line 2 of this script]

a negated line that counts, or is only text, is not warned of:
  scenes:
    last: {run: "echo\n! grep ERROR \\\n  log\n# the end\n"}
    handled: {run: "! grep ERROR log || exit 1\necho\n"}
    text: {run: "cat <<'END'\n! a\nEND\necho '\n! b\n'\necho\n"}
  args: check s.yaml
  hides: [warning]

a pattern that holds only at the cut cannot be judged:
  scenes:
    t: {run: "printf '%017000000d' 0; echo bad", expect: {stdout: {matches: '^0+$'}}}
  exit: 1
  says: [16 MiB]
