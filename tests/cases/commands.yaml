the version is shown:
  args: --version
  after: grep -Eq '^insdog [0-9]+[.][0-9]+[.][0-9]+' output

every command has help with an example:
  runs:
    - {args: --help, says: [run, plan, list, check]}
    - {args: run --help, says: [insdog run, --fail-fast, --report, xample]}
    - {args: plan --help, says: [insdog plan, --format, xample]}
    - {args: list --help, says: [insdog list, xample]}
    - {args: check --help, says: [insdog check, xample]}

bad usage is refused before anything runs:
  scenes: {login: }
  runs:
    - {args: paln s.yaml, stderr: [paln, plan], exit: 2}
    - {args: run s.yaml --fail-fsat, stderr: [--fail-fsat], trace: "", exit: 2}
    - {args: run s.yaml --scene, stderr: [--scene], trace: "", exit: 2}
    - {args: run s.yaml --scene logn, stderr: [logn, login], trace: "", exit: 2}
    - {args: run s.yaml --before-all nobody, stderr: [nobody], trace: "", exit: 2}
    - {args: run s.yaml --mode sideways, stderr: [sideways], trace: "", exit: 2}
    - {args: run s.yaml --var novalue, stderr: [novalue], trace: "", exit: 2}
    - {args: run s.yaml --vars-file gone.yaml, stderr: [gone.yaml], trace: "", exit: 2}
    - {args: run s.yaml --timeout soon, stderr: [soon], trace: "", exit: 2}
    - {args: run s.yaml --repeat many, stderr: [many], trace: "", exit: 2}
    - {args: run s.yaml --report poem=out, stderr: [poem], trace: "", exit: 2}
    - {args: run s.yaml -R (, trace: "", exit: 2}
    - {args: run gone.yaml, stderr: [gone.yaml], exit: 2}

options come before or after paths, in either form:
  scenes: {a: , b: }
  runs:
    - {args: run --scene b s.yaml, trace: b}
    - {args: run --scene=b s.yaml, trace: b}
    - {args: run s.yaml --scene=b --scene a, trace: b a}

filters choose among the tests:
  scenes: {add: {tags: [fast]}, edit: {tags: "fast, ui"}, erase: {tags: slow}}
  runs:
    - {args: run -E ^ed, trace: add erase}
    - {args: run -R ^e -E ase, trace: edit}
    - {args: run --tag fast, trace: add edit}
    - {args: run --tag fast --exclude-tag ui, trace: add}
    - {args: run --tag none, trace: "", exit: 3}
    - {args: run --tag none --allow-empty, trace: ""}

--scene takes any scene and keeps the hooks:
  execution: {before_each: [be], main: [t]}
  scenes: {be: , t: , aid: {helper: true}}
  args: run --scene aid
  trace: be aid

a stage option replaces that list:
  execution: {before_all: [old], before_each: [old], main: [t], after_each: [old], after_all: [old]}
  scenes: {old: , t: , a: , b: , c: , d: , e: }
  runs:
    - {args: "run --before-all a,e --before-each b --after-each c --after-all d", trace: a e b t c d}
    - {args: run --before-all= --before-each= --after-each= --after-all=, trace: t}

--fail-fast starts no more tests and still cleans up:
  execution: {main: [t1, t2], after_each: [ae]}
  scenes: {open: {closed_by: close}, close: , ae: , t1: {depends_on: open}, t2: }
  fails: [t1]
  args: run --fail-fast
  trace: open t1 ae close
  exit: 1

--timeout is only a default:
  scenes: {slow: {run: sleep 60}, patient: {steps: [{run: sleep 1.5, timeout: 20s}]}}
  args: run --timeout 1s
  status: {slow: failed, patient: passed}
  exit: 1

--deadline ends the run, and clean-up has its own time:
  scenes:
    open: {closed_by: close}
    close: {run: sleep 0.3; touch closed}
    t1: {depends_on: open, run: sleep 60}
    t2:
  args: run --deadline 2s
  trace: open t1 close
  after: test -e closed
  exit: 1

--repeat repeats main inside one before_all:
  execution: {before_all: [ba], before_each: [be], main: [t, u], after_all: [aa]}
  scenes: {ba: , be: , t: , u: , aa: }
  args: run --repeat 2
  trace: ba be t be u be t be u aa

-q shows only failures, and -v shows output too:
  scenes: {fine_scene: {run: echo LOUD | tr A-Z a-z}, broken_scene: }
  fails: [broken_scene]
  runs:
    - {says: [fine_scene, broken_scene, main], hides: [loud], exit: 1}
    - {args: run -q, says: [broken_scene], hides: [fine_scene], exit: 1}
    - {args: run -v, says: [loud], exit: 1}

the command shown after a failure reruns it:
  scenes: {fine: , "it's;broken": }
  fails: ["it's;broken"]
  runs:
    - {exit: 1}
    - before: |
        command=$(grep -o 'insdog run .*' output | tail -n 1)
        eval "\"\$INSDOG\" ${command#insdog}" || true
      args: check
      trace: it's;broken

colour is off in a pipe unless asked for:
  scenes: {t: }
  runs:
    - {hides: ["\e["]}
    - {args: run --color=always, says: ["\e["]}
    - {args: run --color=never, hides: ["\e["]}

colour is on in a terminal unless NO_COLOR is set:
  skip_unless: script -qec true /dev/null
  scenes: {t: }
  after: |
    export TERM=xterm
    colour=$(printf '\033')'[[][0-9;]*m'
    script -qec '"$INSDOG" run' /dev/null | grep -q "$colour" &&
      ! NO_COLOR=1 script -qec '"$INSDOG" run' /dev/null | grep -q "$colour"

the report lists results in order of ending, with what did not run:
  execution: {main: [a, b, c], after_all: [aa]}
  scenes: {dep: , a: {depends_on: dep}, b: {depends_on: a}, c: , aa: }
  fails: [a]
  report:
    format: 1
    status: failed
    results:
      - {scenario: s, scene: dep, stage: before_all, status: passed}
      - {scenario: s, scene: a, stage: main, status: failed}
      - {scenario: s, scene: b, stage: main, status: blocked}
      - {scenario: s, scene: c, stage: main, status: passed}
      - {scenario: s, scene: aa, stage: after_all, status: passed}
  after: grep -q '"duration_ms"' report.json
  exit: 1

--report may be repeated:
  scenes: {t: }
  args: run --report json=one.json --report json=two.json
  after: test -s one.json && cmp one.json two.json

plan runs nothing and says why each scene is where it is:
  execution: {before_each: [page], main: [buy]}
  scenes:
    db: {closed_by: drop, prepared_by: [[restore], [create]]}
    restore:
    create:
    drop:
    page: {closed_by: unpage}
    unpage:
    buy: {depends_on: db}
    paid: {when: buy}
  runs:
    - args: plan
      trace: ""
      says: [before_all, after_all, restore, create, paid]
      after: test ! -e .insdog
    - args: plan --format json
      stdout_json:
        scenarios:
          - name: s
            before_all: [{scene: db}]
            before_each: [{scene: page}]
            main: [{scene: buy}, {scene: paid}]
            after_each: [{scene: unpage}]
            after_all: [{scene: drop}]
      after: |
        python3 -c 'import json; assert "buy" in json.load(open("output"))["scenarios"][0]["before_all"][0]["reason"]'
    - args: plan --format json --mode passthrough
      stdout_json: {scenarios: [{before_all: [], main: [{scene: buy}], after_all: []}]}

the same input gives the same plan:
  scenes: {a: , b: , c: {depends_on: [b, a]}, d: {depends_on: c}}
  before: '"$INSDOG" plan > first'
  args: plan
  after: cmp first output

list names the tests and runs nothing:
  scenes: {add_item: , erase_item: }
  args: list
  trace: ""
  says: [add_item, erase_item]

check reports mistakes and runs nothing:
  scenarios: {good: {scenes: {t: }}, wrong: {scenes: {t: {depends_on: nobody}}}}
  runs:
    - {args: check good.yaml, trace: ""}
    - {args: check wrong.yaml, stderr: ["wrong.yaml:", "error:", nobody], exit: 2}

a choice may follow --color as a word of its own, and so may a path:
  scenes: {t: }
  runs:
    - {args: run --color never s.yaml, trace: t, hides: ["\e["]}
    - {args: run --color s.yaml, trace: t, says: ["\e["]}

a pattern that runs away is an error:
  scenes: {aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab: }
  args: run s.yaml -R '^(a|a)*$'
  says: [limit of regex work]
  exit: 2
