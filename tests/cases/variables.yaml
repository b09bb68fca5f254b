nothing to capture fails the step:
  scenes:
    regex: {run: echo words, capture: {id: {from: stdout, regex: '(\d+)'}}}
    path: {run: "echo {}", capture: {id: json.id}}
  status: {regex: failed, path: failed}
  exit: 1

a capture reaches the scene's later steps without its final newlines:
  scenes:
    t:
      steps:
        - {run: 'printf "a\n\n"; echo "x=1=2" >> "$INSDOG_EXPORT"', capture: {v: stdout}}
        - {run: 'echo "[$v][$x]"', expect: {stdout: "[a][1=2]"}}

later sources of a variable win:
  files: {more.yaml: "{b: file, c: file, d: file, e: file, f: file}"}
  vars: {a: vars, b: vars, c: vars, d: vars, e: vars, f: vars}
  execution: {before_all: [hook], main: [t]}
  scenes:
    hook: {run: echo hook, capture: {d: stdout, e: stdout, f: stdout}}
    dep: {run: echo dep, capture: {e: stdout, f: stdout}}
    t:
      depends_on: dep
      steps:
        - {run: echo own, capture: {f: stdout}}
        - {run: echo "$a $b $c $d $e $f", expect: {stdout: vars file option hook dep own}}
  args: run s.yaml --var c=option --var d=option --vars-file more.yaml

a chain sees what its scene sees, and only the successful one exports:
  scenes:
    dep: {run: echo 1, capture: {base: stdout}}
    lost: {run: echo lost, capture: {stale: stdout}}
    bad:
    good: {run: echo "$base-2", capture: {fresh: stdout}}
    ready: {depends_on: dep, prepared_by: [[lost, bad], good], run: test "$fresh" = 1-2}
    t: {depends_on: ready, run: 'echo "$fresh ${stale-none}"', expect: {stdout: 1-2 none}}
  fails: [bad]
  trace: dep lost bad good ready t

in passthrough a scene sees all that was exported before it:
  execution: {mode: passthrough, main: [a, b]}
  scenes: {a: {run: echo 1, capture: {id: stdout}}, b: {run: test "$id" = 1}}
  trace: a b

templates have paths, the environment, defaults and an escape:
  vars: {user: {id: 7}}
  environment: {OUTSIDE: there}
  scenes:
    t:
      run: [sh, -c, 'printf %s "$*" > got', sh, "${user.id}", "${env.OUTSIDE}", "${no:-plan b}", "$${user}"]
  after: test "$(cat got)" = '7 there plan b ${user}'

shell text is never rewritten:
  vars: {who: ann}
  scenes: {t: {run: "printf %s '${who}' > got"}}
  after: test "$(cat got)" = '${who}'

a structure reaches a command as JSON:
  files:
    s.yaml: |
      vars:
        count: 3
        data: {a: 007, b: 12, c: true, d: no, e: null, f: "5", g: "${count}"}
      scenes:
        t:
          run: printf %s "$data" | tr -d ' ' > got
  after: |
    test "$(cat got)" = '{"a":"007","b":12,"c":true,"d":"no","e":null,"f":"5","g":3}'

a long number in JSON is captured unchanged:
  scenes:
    a: {run: "echo '{\"id\": 18446744073709551617}'", capture: {id: json.id}}
    b: {depends_on: a, run: test "$id" = 18446744073709551617}

vars may name each other and the environment, but --var is literal:
  vars: {url: "${host}/${env.PART}", host: example}
  scenes: {t: {run: printf %s "$url" > got}}
  runs:
    - {environment: &part {PART: shop}, after: test "$(cat got)" = example/shop}
    - {args: run s.yaml --var host=other, environment: *part, after: test "$(cat got)" = other/shop}
    - args: run s.yaml --var url=${host}
      environment: *part
      after: test "$(cat got)" = '${host}'

an undefined name fails with its place:
  files: {s.yaml: "scenes:\n  t:\n    run: [echo, '${nobody}']\n"}
  says: [nobody, "s.yaml:3"]
  exit: 1

commands are told their scene, stage and test:
  execution: {main: [good, bad], after_each: [ae]}
  scenes:
    good: {run: 'test -d "$INSDOG_ARTIFACTS"; echo "$INSDOG_SCENE@$INSDOG_STAGE" >> "$TRACE"'}
    bad:
    ae: {run: 'echo "$INSDOG_STAGE:$INSDOG_TEST=$INSDOG_TEST_STATUS" >> "$TRACE"'}
  fails: [bad]
  trace: good good@main ae after_each:good=passed bad ae after_each:bad=failed
  exit: 1

a secret's URL form and shifted base64 are masked:
  vars: {password: "open sesame/12345"}
  secrets: [password]
  scenes:
    t:
      run: |
        echo "$password" | sed 's| |%20|; s|/|%2F|'
        printf %s "ann:$password" | base64
        false
  hides: ["open%20sesame%2F12345", wZW4gc2VzYW1lLzEyMzQ]
  exit: 1

a captured secret is masked, in the step that captures it too:
  secrets: [token]
  scenes:
    login: {run: echo TOPSECRET42 | tr A-Z a-z, capture: {token: stdout}}
    t: {depends_on: login, run: echo "$token", expect: {stdout: other}}
  args: run s.yaml -v
  status: {t: failed}
  hides: [topsecret42]
  after: '! grep -rqa topsecret42 report.json .insdog'
  exit: 1

a secret written in two pieces is masked:
  secrets: [token]
  files:
    drained.py: |
      import fcntl, termios, time
      while any(fcntl.ioctl(1, termios.FIONREAD, bytes(4))):
          time.sleep(0.01)
  scenes: {t: {run: 'printf %.6s "$token"; python3 drained.py; echo "${token#??????}"; false'}}
  args: run s.yaml -v --var token=abcdefghijkl
  says: ["| ***"]
  hides: [abcdefghijkl]
  exit: 1

variables that together expand too far are refused:
  runs:
    - before: |
        { echo 'vars:'; echo '  v0: 0123456789ab'
          for n in $(seq 20); do echo "  v$n: \${v$((n - 1))}\${v$((n - 1))}"; done
          for n in $(seq 30); do echo "  w$n: x\${v20}"; done
          echo 'scenes: {t: }'; } > s.yaml
      args: check s.yaml
      says: [limit of 256 MiB]
      exit: 2
a hook hands on its dependencies' exports, below every other source:
  files:
    s.yaml: |
      vars: {a: vars}
      env: {e: entry}
      execution: {before_all: [first, site], before_each: [page], after_all: [last]}
      scenes:
        server: {let: {a: low, b: low, c: low, d: low, e: low, f: low, g: low}}
        first: {let: {c: hook}}
        site: {depends_on: server}
        session: {let: {a: each, c: each, d: each, g: each, h: each}}
        page: {depends_on: session}
        t:
          if: {h: {exists: true}}
          run: echo "$a $b $c $d $e $f $g $h" >> "$TRACE"
        last: {run: 'echo "$f $g ${h-none}" >> "$TRACE"'}
  args: run s.yaml --var b=flag
  environment: {d: outside}
  trace: vars flag hook outside entry low each each low low none
a shared hook hands on its dependencies' exports in every scenario:
  files:
    lib.yaml: |
      scenes:
        server: {let: {address: here}, scope: run}
        site: {depends_on: server, scope: run}
  scenarios:
    a: {include: lib.yaml, execution: {before_all: site}, scenes: {t: {assert: {address: here}}}}
    b: {include: lib.yaml, execution: {before_all: site}, scenes: {u: {assert: {address: here}}}}
  args: run a.yaml b.yaml
  trace: t u
what a hook's dependency exports rebuilds only the kept state that uses it:
  execution: {before_all: [site, blind, user]}
  scenes:
    server: {run: cat number, capture: {port: stdout}}
    site: {depends_on: server}
    blind: {reuse: true}
    user: {run: 'test -n "$port"', reuse: true}
    t: {}
  runs:
    - {before: echo 1 > number}
    - {status: {blind: reused, user: reused}}
    - {before: echo 2 > number, status: {blind: reused, user: passed}}
a list under with passes variables on whole, to a stored closer too:
  vars: {ids: [1, 2], who: {name: ann}, note-text: "a  b"}
  scenes:
    show:
      params: [ids, who, note-text, {role: none}]
      assert: {ids: [1, 2], who.name: ann, note-text: "a  b", role: admin}
    db: {closed_by: drop, reuse: true}
    drop: {steps: [{call: show, with: [ids, who, note-text, {role: admin}]}]}
    t: {depends_on: db, steps: [{call: show, with: [ids, who, note-text, {role: admin}]}]}
  runs: [{trace: db t show}, {before: rm s.yaml, args: cleanup, trace: drop show}]
mistakes in a list under with have their places:
  files:
    s.yaml: |
      scenes:
        show: {params: [a], run: "true"}
        t: {call: show, with: [a, a]}
        u: {call: show, with: [a, b]}
        v: {call: show, with: [a, x.y]}
        w: {call: show, with: a}
  exit: 2
  says: ["3:29", given twice, "4:29", "no parameter 'b'", "5:29", plain name, list of names]
an undefined name under with fails the call:
  scenes: {show: {params: [nowhere]}, t: {steps: [{call: show, with: [nowhere]}]}}
  exit: 1
  says: [nowhere]
  trace: t
what a hook hands on reaches a late dependency, and a clean-up after a kill:
  execution: {before_all: [site]}
  scenes:
    server: {let: {base: x}}
    site: {depends_on: server}
    late: {assert: {base: x}}
    member: {depends_on: late}
    ready: {prepared_by: [[member]], depends_on: site}
    down: {fixtures_cleanup: F, assert: {base: x}}
    t: {depends_on: ready, fixtures_required: F, run: kill -9 "$(cat pid)"}
  runs: [{exit: -9}, {args: cleanup, trace: down}]
