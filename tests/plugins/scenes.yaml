a file with only plugins has their scenes as tests:
  files: {s.yaml: "plugins: suite"}
  trace: open first sound close
  status: {first: passed}

a file with scenes or includes keeps its tests:
  files:
    s.yaml: "{plugins: suite, scenes: {t: {run: 'echo t >> \"$TRACE\"'}}}"
    other.yaml: "{plugins: suite, include: lib.yaml}"
    lib.yaml: "plugins: suite"
    empty.yaml: "{plugins: suite, scenes: {}}"
  args: run s.yaml other.yaml empty.yaml
  trace: t

in a folder it is told from other tools' files:
  files: {d/a.yaml: "plugins: [search]", d/b.yaml: "plugins: suite", d/c.yaml: "{plugins: suite, site: x}"}
  args: run d
  trace: open first sound close
  stderr: ["a.yaml: note: skipped", "c.yaml: note: skipped"]

in a folder a missing library is an error:
  files: {d/a.yaml: "plugins: [./gone.so]", d/b.yaml: "plugins: suite"}
  args: run d
  exit: 2
  stderr: [cannot load the plugin]

a when scene follows its target where there is one:
  plugins: [suite]
  scenes: {ledger: {helper: true}, payment: {}}
  status: {payment: passed, audit: passed}

a when scene that has its target needs all else that it names:
  plugins: [suite]
  scenes: {payment: {}}
  exit: 2
  stderr: ["in the scene 'audit' of the plugin 'suite': unknown scene 'ledger'"]

a target that is nearly there is warned of:
  plugins: [suite]
  scenes: {payments: {}}
  trace: payments
  stderr: ["no scene 'payment' for it to follow; did you mean 'payments'?"]

a when scene without its target cannot be named:
  files:
    a.yaml: "{plugins: suite, execution: {main: [audit]}}"
    b.yaml: "{plugins: suite, scenes: {t: {depends_on: audit}}}"
    c.yaml: "{plugins: suite, scenes: {t: {call: audit}}}"
  runs:
    - {args: run a.yaml, exit: 2, stderr: [no scene that it follows]}
    - {args: run b.yaml, exit: 2, stderr: [no scene that it follows]}
    - {args: run c.yaml, exit: 2, stderr: ["'call' cannot name it"]}

a plugin's scene is called with params:
  files:
    s.yaml: |
      plugins: suite
      scenes:
        t:
          steps:
            - {call: greet, with: {who: ann}, capture: {greeting: greeting}}
            - run: echo "$greeting" >> "$TRACE"
  trace: hello, ann

errors cite no line of the library:
  plugins: [declarer]
  scenes: {t: {}}
  runs:
    - environment: {SCENE: x, KEYS: "when: ["}
      exit: 2
      stderr: ["declarer.so: error: in the scene 'x' of the plugin 'declarer'"]
    - environment: {SCENE: t}
      exit: 2
      stderr: ["first defined by the plugin 'declarer'"]

plugins checks the keys of scenes, but not the scenes that they name:
  runs:
    - args: plugins declarer
      environment: {SCENE: x, KEYS: "depend_on: t"}
      exit: 2
      stderr: ["in the scene 'x' of the plugin 'declarer': unknown key 'depend_on'"]
    - args: plugins declarer
      environment: {SCENE: x, KEYS: "reuse: {tll: 1s}"}
      exit: 2
      stderr: ["did you mean 'ttl'"]
    - args: plugins declarer suite
      environment: {SCENE: x, KEYS: "depends_on: theirs\nmatrix: rows.csv"}
      says: [scene x, scene audit]

acts named call, if and with stay acts:
  files:
    call.yaml: "{plugins: declarer, scenes: {t: {call: }, u: {steps: [{call: }]}}}"
    if.yaml: "{plugins: declarer, scenes: {t: {if: }, u: {steps: [{if: }]}}}"
    with.yaml: "{plugins: declarer, scenes: {t: {with: }, u: {steps: [{with: }]}}}"
  runs:
    - {environment: {ACT: call}, args: run call.yaml -v, says: [loaded from]}
    - {environment: {ACT: if}, args: run if.yaml -v, says: [loaded from]}
    - {environment: {ACT: with}, args: run with.yaml -v, says: [loaded from]}
