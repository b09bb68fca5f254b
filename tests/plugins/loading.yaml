a missing file is an error with its place:
  plugins: [lib/gone.so]
  scenes: {t: {}}
  exit: 2
  trace: ""
  stderr: ["s.yaml:2:3: error: cannot load the plugin 'lib/gone.so'", No such file]

a missing name lists the folders, and its acts cause no further errors:
  plugins: [gone]
  scenes: {t: {depends_on: its_scene, steps: [{its_act: 1}]}}
  args: run s.yaml --plugin-dir here
  exit: 2
  stderr: ["there is no gone.so in here, ", --plugin-dir]
  hides: [unknown]

a file that is not a library:
  plugins: [x.so]
  scenes: {t: {}}
  runs:
    - {before: seq 100 > x.so, exit: 2, stderr: [not a usable shared library]}
    - {before: ": > x.so", exit: 2, stderr: [not a usable shared library]}
    - {before: rm x.so; mkdir x.so, exit: 2, stderr: [not a usable shared library]}

a library without the entry point:
  plugins: [no_symbol]
  scenes: {t: {}}
  exit: 2
  stderr: [has no function insdog_plugin_init]

a newer ABI is refused before the plugin touches the host:
  plugins: [newer_abi]
  scenes: {t: {}}
  exit: 2
  stderr: ["built for plugin ABI version 9999, and this insdog has version"]

an init that fails, crashes or exits fails the load:
  plugins: [unruly]
  scenes: {t: {}}
  runs:
    - {environment: {IN_INIT: fail}, exit: 2, trace: "", stderr: ["its init failed: no licence"]}
    - environment: {IN_INIT: segfault}
      exit: 2
      stderr: [its init was killed by SIGSEGV, last words]
    - {environment: {IN_INIT: exit_0}, exit: 2, stderr: [its init exited with status 0]}
    - {environment: {IN_INIT: exit_7}, exit: 2, stderr: [its init exited with status 7]}
    - {environment: {IN_INIT: scribble}, exit: 2, stderr: [a descriptor that is not its own]}
    - {environment: {IN_INIT: open_undeclared}, exit: 2, stderr: [only a step may call]}

an init that never ends is killed:
  plugins: [unruly]
  scenes: {t: {}}
  environment: {IN_INIT: spin, WORKERS: workers}
  exit: 2
  stderr: [its init timed out after 5s]
  after: gone "$(cat workers)"

an init that prints for ever is cut short:
  plugins: [unruly]
  scenes: {t: {}}
  environment: {IN_INIT: print_for_ever}
  exit: 2
  stderr: [its init timed out, wild]
  hides: ["\e"]
  after: test "$(wc -c < output)" -lt 4000

what an init prints does not reach the console:
  plugins: [unruly]
  scenes: {t: {steps: [{misbehave: no}]}}
  environment: {IN_INIT: print}
  status: {t: passed}
  hides: [wild]

a plugin must declare something sensible:
  plugins: [declarer]
  scenes: {t: {}}
  runs:
    - {exit: 2, stderr: [declares no act and no scene]}
    - {environment: {ACT: ""}, exit: 2, stderr: [has no name]}
    - {environment: {OPTION: o}, exit: 2, stderr: ["'o', which follows no act"]}
    - {environment: {ACT: a, OPTION: x.y}, exit: 2, stderr: [before the option that holds it]}
    - {environment: {ACT: a_b, AGAIN: aB}, exit: 2, stderr: ["declares the act 'aB' twice"]}

an act may not take a name that is in use:
  plugins: [probe, declarer]
  scenes: {t: {}}
  runs:
    - environment: {ACT: Probe}
      exit: 2
      stderr: ["s.yaml:3:3: error: name clash: the plugin 'declarer' has the act 'Probe'", probe.so]
    - {environment: {ACT: sleep}, exit: 2, stderr: [and so has insdog itself]}
    - {environment: {ACT: run}, exit: 2, stderr: [which is a key of the format]}
    - {environment: {ACT: dependsOn}, exit: 2, stderr: [which is a key of the format]}

an act named on_exit stays an act:
  files: {s.yaml: "{plugins: declarer, scenes: {t: {on_exit: }, u: {steps: [{on_exit: }]}}}"}
  environment: {ACT: on_exit}
  args: run s.yaml -v
  says: [loaded from]

an act named eventually stays an act:
  files: {s.yaml: "{plugins: declarer, scenes: {t: {eventually: }, u: {steps: [{eventually: }]}}}"}
  environment: {ACT: eventually}
  args: run s.yaml -v
  says: [loaded from]

a scene may not take a name that is in use:
  plugins: [probe, declarer]
  scenes: {t: {}}
  runs:
    - {environment: {SCENE: t}, exit: 2, stderr: ["'t'", declarer.so, s.yaml]}
    - {environment: {SCENE: server}, exit: 2, stderr: ["'server'", declarer.so, probe.so]}

two scenarios may each have their own act of one name:
  scenarios:
    a: {plugins: [probe], scenes: {t: {steps: [{probe: hello}]}}}
    b: {plugins: [declarer], scenes: {u: {steps: [{probe: }]}}}
  environment: {ACT: probe}
  args: run a.yaml b.yaml -v
  says: [logged hello, loaded from]

a plugin that is named twice, or through an include, is loaded once:
  files: {lib.yaml: "plugins: [./link.so]\nscenes: {}"}
  before: ln -s "$INSDOG_PLUGIN_PATH/probe.so" link.so
  include: lib.yaml
  plugins: [probe, probe]
  scenes: {t: {depends_on: server, steps: [{probe: }]}}
  trace: server t close_server

an act needs its plugin to be named:
  scenarios:
    a: {plugins: [probe], scenes: {t: {}}}
    b: {scenes: {u: {steps: [{probe: }]}}}
  args: check a.yaml b.yaml
  exit: 2
  stderr: ["unknown key 'probe'"]

mistakes in the keys of a plugin's scene name the plugin:
  plugins: [declarer]
  scenes: {t: {}}
  runs:
    - environment: {SCENE: x, KEYS: "depend_on: t"}
      exit: 2
      stderr:
        - "declarer.so: error: in the scene 'x' of the plugin 'declarer': unknown key 'depend_on'"
        - did you mean 'depends_on'
    - {environment: {SCENE: x, KEYS: "closed_by: nobody"}, exit: 2, stderr: [declarer.so, nobody]}
    - {environment: {SCENE: x, KEYS: "when: ["}, exit: 2, stderr: [declarer.so]}
    - {environment: {SCENE: x, KEYS: "run: ls"}, exit: 2, stderr: [cannot have steps too]}

names are looked up in --plugin-dir, then in INSDOG_PLUGIN_PATH, and never in the current folder:
  plugins: [mine]
  scenes: {t: {steps: [{tell: }]}}
  runs:
    - before: |
        mkdir a b c d
        for to in mine.so a/mine.so b/mine.so c/mine.so d/libmine.so; do
          cp "$INSDOG_PLUGIN_PATH/declarer.so" $to
        done
      environment: {ACT: tell, INSDOG_PLUGIN_PATH: "c:d"}
      args: run s.yaml -v --plugin-dir none --plugin-dir b --plugin-dir a
      says: [/b/mine.so]
    - environment: {ACT: tell, INSDOG_PLUGIN_PATH: "none:d:c"}
      args: run s.yaml -v
      says: [/d/libmine.so]
    - environment: {ACT: tell, INSDOG_PLUGIN_PATH: ":none::", LD_LIBRARY_PATH: .}
      args: run s.yaml --plugin-dir=
      exit: 2
      stderr: [there is no mine.so]

the program's own folder comes last:
  plugins: [mine]
  scenes: {t: {steps: [{tell: }]}}
  before: |
    mkdir -p home/bin home/lib/insdog/plugins other
    cp "$INSDOG" home/bin/insdog
    cp "$INSDOG_PLUGIN_PATH/declarer.so" home/lib/insdog/plugins/mine.so
    cp "$INSDOG_PLUGIN_PATH/declarer.so" other/mine.so
  args: --version
  after: |
    export ACT=tell
    home/bin/insdog run s.yaml -v | grep /home/lib/insdog/plugins/mine.so &&
    INSDOG_PLUGIN_PATH=other home/bin/insdog run s.yaml -v | grep /other/mine.so

a path starts at the file that gives it:
  files: {sub/s.yaml: "plugins: mine.so\nscenes: {t: {tell: }}"}
  before: for to in mine.so sub/mine.so; do cp "$INSDOG_PLUGIN_PATH/declarer.so" $to; done
  environment: {ACT: tell}
  args: run sub/s.yaml -v
  says: [/sub/mine.so]

misspelt options and results are all reported before anything runs:
  files:
    s.yaml: |
      plugins: probe
      scenes:
        first: {run: echo first >> "$TRACE"}
        a: {probe: {secrt: x}}
        b: {probe: {login: {usr: x}}}
        c: {probe: x, expect: {cals: 1}}
        d: {probe: x, capture: {n: optons.say}}
        e: {probe: x, skip_if: {bdy: 1}}
        f: {prob: x}
        g: {serve: {env: {}}}
        h: {probe: {script: "say ${x}"}}
        i: {probe: x, run: ls}
        j: {probe: x, cwd: /}
  exit: 2
  trace: ""
  stderr:
    - "s.yaml:4:15: error: unknown key 'secrt' in 'probe'; did you mean 'secret'?"
    - "s.yaml:4:15: note: 'probe' is written as in:\n    probe: {say: hello}"
    - "unknown key 'usr' in 'login'; did you mean 'user'?"
    - "unknown result 'cals': 'probe' has options, calls, body; did you mean 'calls'?"
    - "did you mean 'options'?"
    - "did you mean 'body'?"
    - "did you mean 'probe'?"
    - "'serve' needs 'command'"
    - "${...} is not allowed in 'script'"
    - pass values in 'say'
    - has both 'probe' and 'run'
    - "'cwd' is an option of 'run' and 'start', not of 'probe'"

plugins lists acts, options and scenes:
  runs:
    - args: plugins probe counter
      says: ["act probe  Does as told", "in every way (shorthand)", "keys: user, word",
             "results: options, calls, body", "example: probe: {say: hello}",
             "scene kept_server  reuse: true; closed_by: close_server", "counter.so, stateful"]
      hides: [built-in]
    - args: plugins --plugin-dir mine
      before: mkdir mine; cp "$INSDOG_PLUGIN_PATH/counter.so" mine
      environment: {INSDOG_PLUGIN_PATH: ""}
      says: [built-in, act let, act temp_dir, act count]
    - {args: plugins file, says: [act file]}
    - {args: plugins no_symbol counter, exit: 2, says: [act count], stderr: [no_symbol]}

plugins as JSON:
  args: plugins counter --format json
  stdout_json:
    plugins:
      - name: counter
        stateful: true
        acts:
          - name: count
            help: Adds one
            options:
              - {name: taking, help: how long, required: false, shorthand: true, one_of: false}
              - {name: exit, shorthand: false}
            results: [{name: count, help: so far}]
            examples: []
        scenes: [{name: counter, keys: "closed_by: close_counter"}, {name: close_counter, keys: ""}]
