a scenario is named after its file unless it has a name:
  scenarios: {first: {scenes: {a: }}, second: {name: Other, description: text, scenes: {b: }}}
  args: run first.yaml second.yaml
  report: {results: [{scenario: first, scene: a}, {scenario: Other, scene: b}]}

a scene with no steps passes:
  files: {s.yaml: "scenes:\n  blank:\n  empty: {}\n  none: {steps: []}\n"}
  status: {blank: passed, empty: passed, none: passed}

the format's keys match in any letter case and with any separator:
  execution: {Main: [t], BEFORE-ALL: [ba], afterEach: [ae], MODE: dependency_based}
  scenes: {ba: , ae: , a: , b: {depends-on: a}, t: {DependsOn: b}, then: {WHEN: t}}
  trace: a b ba t then ae

scene names are case-sensitive:
  scenes: {login: , Login: , t: {depends_on: Login, tags: x}}
  args: run s.yaml --scene t
  trace: Login t

variable names are case-sensitive:
  vars: {who: small, WHO: big}
  scenes: {t: {run: [echo, "${who}", "${WHO}"], expect: {stdout: small big}}}

scene names may be in any script:
  execution: {main: [注文]}
  scenes: {вход: , 注文: {depends_on: вход}}
  trace: вход 注文
  status: {注文: passed}

a list of names may be one string:
  execution: {main: "t, u"}
  scenes: {a: , b: , t: {depends_on: "b, a"}, u: }
  trace: b a t u

items of a list are never split:
  execution: {main: [t]}
  scenes: {"a,b": , a: , b: , t: {depends_on: ["a,b"]}}
  trace: a,b t

an empty value is an empty list:
  files: {s.yaml: "execution:\n  before_all:\nscenes:\n  t:\n    depends_on:\n    tags:\n"}
  status: {t: passed}

anchors, merges and x- keys work:
  files:
    s.yaml: |
      x-common: &common {run: echo base, expect: {stdout: base}}
      scenes:
        alias: *common
        merged: {<<: *common, description: the same}
        changed: {<<: *common, run: echo other}
  status: {alias: passed, merged: passed, changed: failed}
  exit: 1

each document of a file is a scenario:
  files: {s.yaml: "name: one\nscenes: {t: }\n---\nname: two\nscenes: {t: }\n"}
  report: {results: [{scenario: one, scene: t}, {scenario: two, scene: t}]}

an unknown key is refused with its place, its line and a suggestion:
  files: {s.yaml: "scenes:\n  t:\n    run: touch ran\n    tiemout: 3s\n"}
  stderr: ["s.yaml:4:5", "error:", "tiemout: 3s", timeout]
  after: test ! -e ran
  exit: 2

an unknown top-level key is refused:
  files: {s.yaml: "scenes: {t: }\nexecutoin: {main: t}\n"}
  stderr: ["s.yaml:2:1", execution]
  exit: 2

an unknown name in a stage, chain, closer or when is refused:
  files:
    s.yaml: |
      execution: {main: [nothing1]}
      scenes:
        a: {prepared_by: [[nothing2]]}
        b: {closed_by: nothing3}
        c: {when: nothing4}
  stderr: ["s.yaml:1:", "s.yaml:3:", "s.yaml:4:", "s.yaml:5:"]
  exit: 2

wrong types and values are reported together:
  files:
    s.yaml: |
      execution: {mode: sideways}
      scenes:
        a: {depends_on: {b: c}}
        b: {run: "true", timeout: soon}
        c: {run: "true", retry: -1}
        d: {steps: hello}
  stderr: ["s.yaml:1:", "s.yaml:3:", "s.yaml:4:", "s.yaml:5:", "s.yaml:6:"]
  exit: 2

one key in two spellings is a duplicate:
  files: {s.yaml: "scenes:\n  a:\n  t:\n    depends_on: a\n    dependsOn: a\n"}
  stderr: ["s.yaml:5:"]
  exit: 2

a step has one act:
  files: {s.yaml: "scenes:\n  t: {run: 'true', start: 'true'}\n"}
  stderr: ["s.yaml:2:"]
  exit: 2

a misspelt matcher is refused:
  files: {s.yaml: "scenes:\n  t:\n    run: echo\n    expect: {stdout: {contians: x}}\n"}
  stderr: ["s.yaml:4:", contains]
  exit: 2

broken YAML is refused with its place:
  files: {s.yaml: "scenes:\n  t: {run: [a, b}\n"}
  stderr: ["s.yaml:2:", "error:"]
  exit: 2

a scene that depends on itself is refused:
  scenes: {selfish: {depends_on: selfish}}
  stderr: [selfish]
  exit: 2

a mistake in one file stops all of them:
  scenarios: {good: {scenes: {t: }}, wrong: {scenes: {u: {depends_on: nobody}}}}
  args: run good.yaml wrong.yaml
  trace: ""
  exit: 2

deep nesting is refused:
  before: awk 'BEGIN { printf "vars:\n  a:\n    "; for (i = 0; i < 100000; i++) printf "[" }' > s.yaml
  stderr: [nest]
  exit: 2

aliases cannot multiply without limit:
  files:
    s.yaml: |
      vars:
        a: &a [x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x]
        b: &b [*a, *a, *a, *a, *a, *a, *a, *a, *a, *a, *a, *a, *a, *a, *a, *a]
        c: &c [*b, *b, *b, *b, *b, *b, *b, *b, *b, *b, *b, *b, *b, *b, *b, *b]
        d: &d [*c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c]
        e: &e [*d, *d, *d, *d, *d, *d, *d, *d, *d, *d, *d, *d, *d, *d, *d, *d]
        f: &f [*e, *e, *e, *e, *e, *e, *e, *e, *e, *e, *e, *e, *e, *e, *e, *e]
        g: &g [*f, *f, *f, *f, *f, *f, *f, *f, *f, *f, *f, *f, *f, *f, *f, *f]
      scenes: {t: }
  stderr: [alias]
  exit: 2

a file is included once however often it is named:
  scenarios:
    lib/base: {vars: {who: ann}, scenes: {base: }}
    lib/left: {include: base.yaml, scenes: {left: {depends_on: base}}}
    s:
      include: [lib/left.yaml, lib/base.yaml, lib/../lib/base.yaml]
      scenes: {t: {depends_on: left, run: test "$who" = ann}}
  trace: base left t

a scene defined in two files is refused with both places:
  files: {lib.yaml: "\n\nscenes: {t: }\n", s.yaml: "include: lib.yaml\nscenes: {t: }\n"}
  stderr: ["lib.yaml:3:", "s.yaml:2:"]
  exit: 2

a missing include is refused:
  files: {s.yaml: "include: [gone.yaml, 'std:gone']\nscenes: {t: }\n"}
  stderr: ["s.yaml:1:", gone.yaml, "std:gone"]
  exit: 2

an include lends its env and secrets:
  scenarios:
    lib: {vars: {key: swordfish99}, secrets: [key], env: {REGION: north}, scenes: {unused: }}
    s: {include: lib.yaml, scenes: {t: {run: 'echo "$REGION/$key"; false'}}}
  says: [north/]
  hides: [swordfish99]
  exit: 1

a folder means its scenario files, in name order:
  scenarios:
    suite/c: {scenes: {c: }}
    suite/a: {scenes: {a: }}
    suite/.hidden/h: {scenes: {hidden: }}
    suite/d/deep: {scenes: {deep: }}
  files:
    suite/b.yml: "scenes: {b: {run: echo b >> \"$TRACE\"}}"
    suite/compose.yaml: "services: {}"
    suite/notes.txt: "scenes: ["
  args: run suite
  trace: a b c deep
  stderr: [compose.yaml]

no argument means the scenarios folder:
  scenarios: {top: {scenes: {top: }}, scenarios/sub/inner: {scenes: {inner: }}}
  args: run
  trace: inner

without a scenarios folder, no argument means the files right here:
  scenarios: {top: {scenes: {top: }}, sub/inner: {scenes: {inner: }}}
  args: run
  trace: top
