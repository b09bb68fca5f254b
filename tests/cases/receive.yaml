# receive and stop, on a service's output. The other sources have tests of their own.
a test sees only its own lines of a kept service, each once:
  files:
    echo.sh: &echo mkfifo in; exec 3<> in; echo ready; exec cat <&3
    s.yaml: |
      execution: {before_all: server, before_each: hook}
      scenes:
        server: {start: [sh, echo.sh], ready: {output: ready}, capture: {out: service}, reuse: true}
        hook: {run: echo hook > in}
        say: {params: [word], run: echo "$word" > in}
        t:
          matrix: {row: [1, 2]}
          steps:
            - {call: say, with: {word: "${n}"}, for_each: {n: [a, b, a, c]}}
            - {receive: {from: "${out}", where: {text: c}}}
            - {receive: {from: "${out}", where: {text: a}, for: 0s}, expect: {count: 2}}
            - {receive: "${out}", expect: {text: hook}}
            - {receive: "${out}", expect: {text: b}}
            - {receive: {from: "${out}", for: 0s}, expect: {count: 0}}
            - {receive: {from: "${out}", since: open}, expect: {text: ready}}
  runs: [{}, {status: {server: reused}}, {args: run s.yaml --repeat 2}]
a failed attempt has received nothing:
  files:
    echo.sh: *echo
    s.yaml: |
      scenes:
        t:
          steps:
            - {start: [sh, echo.sh], ready: {output: ready}, capture: {out: service}}
            - start: 'for n in 1 2 3; do sleep 0.05; echo "{\"n\": $n}" > in; done; sleep 60'
            - {receive: {from: "${out}", where: {json.n: {gt: 0}}, for: 0s}, expect: {count: 3}, eventually: 30s}
a failure shows what came instead, with secrets masked:
  files:
    s.yaml: |
      vars: {token: hunter22}
      secrets: [token]
      scenes:
        t:
          steps:
            - {start: 'echo "got $token"; echo ready; sleep 60', ready: {output: ready}, capture: {out: service}}
            - receive: {from: "${out}", where: {text: other}, within: 50ms}
  exit: 1
  says: ["2 did not", 'came instead: {"text":"got ***"}']
  hides: [hunter22]
nothing proves that no message came if it could not have been seen:
  files:
    s.yaml: |
      scenes:
        up: {helper: true, start: echo ready; sleep 60, ready: {output: ready}, capture: {out: service}}
        field: {depends_on: up, receive: {from: "${out}", where: {txt: a}, for: 0s}, expect_failure: true}
        variable: {depends_on: up, receive: {from: "${out}", where: {text: "${nobody}"}, for: 0s}}
        no_source: {depends_on: up, receive: {from: "${out.log}", for: 0s}}
        dead:
          steps:
            - {start: echo ready, capture: {out: service}, on_exit: ignore}
            - {receive: {from: "${out}", where: {text: a}, for: 30s}, expect: {count: 0}}
  exit: 1
  status: {field: failed, variable: failed, no_source: failed, dead: failed}
  says: ["has no 'txt'", nobody, a whole source, has ended]
a misspelt matcher in where is warned of at load:
  files: {s.yaml: "scenes: {t: {receive: {from: x, where: {text: {contians: a}}}}}"}
  args: check s.yaml
  says: [contians]
a line that began before the test is not its own:
  files:
    s.yaml: |
      scenes:
        up: {helper: true, start: 'printf early; until [ -e go ]; do sleep 0.01; done; printf "\nlate\n"; sleep 60', ready: {output: early}, capture: {out: service}}
        t: {depends_on: up, steps: [{run: touch go}, {receive: "${out}", expect: {text: late}}]}
stop waits for all of a service, and makes kept state stale:
  files:
    s.yaml: |
      scenes:
        up:
          start: sh -c 'trap "sleep 0.1; printf bye; exit" TERM; echo ready; while :; do sleep 0.02; done'; true
          ready: {output: ready}
          on_exit: fail
          capture: {out: service}
          reuse: true
        t:
          depends_on: up
          steps:
            - {stop: "${out}", expect: {exit: 143, signal: SIGTERM}}
            - {receive: {from: "${out}", where: {text: bye}, for: 0s}, expect: {count: 1}}
  runs: [{hides: [unasked]}, {status: {up: passed}}]
a closer may stop a service and read its last lines, from the store too:
  files:
    s.yaml: |
      scenes:
        t:
          steps:
            - {start: 'trap "echo bye; exit" INT; echo ready; while :; do sleep 0.02; done', ready: {output: ready}, capture: {out: service}}
            - defer: [{stop: {service: "${out}", signal: INT}}, {receive: {from: "${out}", where: {text: bye}}}]
            - run: '! rm kill || kill -9 "$(cat pid)"'
  runs: [{}, {before: touch kill, exit: -9}, {args: cleanup}]
stop refuses what it cannot do:
  files:
    s.yaml: |
      scenes:
        up: {helper: true, start: sleep 60, capture: {out: service}}
        signal: {depends_on: up, stop: {service: "${out}", signal: NOPE}}
        twice: {depends_on: up, steps: [{stop: "${out}"}, {stop: "${out}"}]}
        none: {stop: 12}
  exit: 1
  says: ["no signal 'NOPE'", has ended already, is no service]
a closer may stop the service of its opener:
  files:
    s.yaml: |
      scenes:
        up:
          start: 'trap "exit 3" HUP; echo ready; while :; do sleep 0.02; done'
          ready: {output: ready}
          capture: {out: service}
          closed_by: down
        down: {stop: {service: "${out}", signal: HUP}, expect: {exit: 3}}
        t: {depends_on: up}
  status: {down: passed}
