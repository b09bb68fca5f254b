# `insdog shell` with a command. tests/faults/test_shell.py has what needs a terminal.
the command has the scene's surroundings, and stdout to itself:
  files:
    sub/in/.keep: ""
    sub/s.yaml: |
      env: {FROM_FILE: file}
      execution: {before_all: [all], before_each: [each], main: [t]}
      scenes:
        all: {run: echo A, capture: {a: stdout}}
        each: {run: echo B, capture: {b: stdout}}
        broken: {run: "false"}
        login: {run: echo C, capture: {c: stdout}}
        t:
          matrix: {row: [x, y]}
          params: {p: given}
          prepared_by: [[broken], [login]]
          env: {OWN: own}
          cwd: in
          run: touch ran
  script: |
    "$INSDOG" shell t sub/s.yaml -- true 2> err && exit 1
    grep -q ambiguous err
    name=$("$INSDOG" list sub/s.yaml | grep -o 't\[[^]]*y\]')
    "$INSDOG" shell "$name" sub/s.yaml -- sh -c 'echo $a $b $c $row $p $FROM_FILE $OWN ${PWD##*/} $INSDOG_STAGE' > out
    test "$(cat out)" = "A B C y given file own in main"
    test ! -e sub/in/ran
neither the scene nor its when scenes run:
  scenes:
    up: {run: "true", closed_by: down}
    down: {run: "true"}
    t: {depends_on: up, run: "true"}
    after: {when: t, run: "true"}
  runs:
    - {args: shell t s.yaml -- true, trace: up down}
    - {args: shell after s.yaml -- true, trace: up t down}
a set-up scene is neither run nor closed nor kept:
  scenes:
    base: {run: "true", closed_by: unbase}
    unbase: {run: "true"}
    up: {depends_on: base, run: "true", closed_by: down, reuse: true}
    down: {run: "true"}
    t: {depends_on: up}
  runs:
    - {args: shell up s.yaml -- true, trace: base unbase}
    - {args: cleanup, trace: ""}
a hook gets its shell where it would have run:
  files:
    s.yaml: |
      execution: {before_all: [first, second, third]}
      scenes:
        first: {run: echo first >> log}
        second: {run: echo second >> log, closed_by: shut}
        shut: {run: echo shut >> log}
        third: {run: echo third >> log}
        t: {run: echo t >> log}
  script: |
    "$INSDOG" shell second s.yaml -- sh -c 'echo $INSDOG_STAGE >> log' 2> err
    test "$(xargs < log)" = "first before_all"
    test "$(grep -c warning err)" = 0
a shell for a closer leaves the closing to be done:
  scenes:
    up: {run: "true", closed_by: down}
    down: {depends_on: up, run: "true"}
  args: shell down s.yaml -- true
  trace: up down
failed set-up gives no shell, and nothing to rerun:
  scenes:
    up: {run: "false"}
    t: {depends_on: up}
  runs:
    - {args: shell t s.yaml -- touch opened, exit: 1, says: [no shell], after: test ! -e opened}
    - {args: run s.yaml --rerun-failed, exit: 3}
failed clean-up fails only a 0:
  scenes:
    up: {run: "true", closed_by: down}
    down: {run: "false"}
    t: {depends_on: up}
  runs:
    - {args: shell t s.yaml -- true, exit: 1}
    - {args: cleanup --forget}
    - {args: shell t s.yaml -- sh -c 'exit 9', exit: 9}
bad usage of shell:
  scenes: {t: {run: "true"}}
  runs:
    - {args: shell -- true, exit: 2}
    - {args: shell u s.yaml -- true, exit: 2}
    - {args: shell t s.yaml -- no-such-program, exit: 127, says: [cannot start]}
debug without a terminal only says so:
  scenes: {t: {run: "false"}}
  args: run s.yaml --debug
  exit: 1
  says: [needs a terminal]
a run in the shell reuses the shell's kept state, whatever the shell was given:
  files: &nested
    s.yaml: |
      vars: {size: 3}
      env: {FLAVOUR: "${env.FLAVOUR}-more"}
      scenes:
        db:
          reuse: true
          steps: [{temp_dir: dir}, {run: 'echo "$FLAVOUR $size" > "$dir/x"; echo >> builds'}]
        t: {depends_on: db, run: 'grep -x "plain-more 3" "$dir/x"'}
  args: --version
  within: 20
  after: |
    set -ex; export FLAVOUR=plain
    "$INSDOG" shell t s.yaml --state-dir named -- sh -ec '
      "$INSDOG" run s.yaml; "$INSDOG" shell t s.yaml -- "$INSDOG" run s.yaml -j 2'
    "$INSDOG" run s.yaml --state-dir named; test "$(wc -l < builds)" = 1
    "$INSDOG" cleanup --state-dir named
a run in the shell never waits for its parent:
  files:
    <<: *nested
    inside.sh: |
      refused() { ! "$@" > out 2>&1 || exit 1; grep 'the run that opened this shell' out; }
      refused "$INSDOG" run s.yaml --fresh
      refused "$INSDOG" run s.yaml --var size=4
      refused env FLAVOUR=other "$INSDOG" run s.yaml
      "$INSDOG" cleanup 2>&1 | grep 'is left alone'
      env -u INSDOG_SHELL_PIDS "$INSDOG" run s.yaml --fresh > stranger 2>&1 &
      until grep -q 'waiting for another run' stranger; do sleep 0.05; done
      refused "$INSDOG" run s.yaml; kill $!; wait $! || true
      test -e "$dir/x"
  args: --version
  within: 20
  after: set -ex; FLAVOUR=plain "$INSDOG" shell t s.yaml -- sh -ex inside.sh; "$INSDOG" cleanup
another scenario in the shell sees the shell's variables:
  files:
    <<: *nested
    other.yaml: 'scenes: {u: {run: test -e "$dir/x"}}'
  args: --version
  after: set -ex; FLAVOUR=plain "$INSDOG" shell t s.yaml -- "$INSDOG" run other.yaml; "$INSDOG" cleanup
