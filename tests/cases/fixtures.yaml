each fixture is set up before its first user and cleaned after its last:
  scenes: &kitchen
    air_out: {fixtures_cleanup: "Oven;Hob"}
    stock: {fixtures_required: Hob}
    bread: {fixtures_required: Oven}
    gratin: {fixtures_required: [Hob, Oven]}
    scones: {fixtures_required: Oven}
    salad:
    preheat: {fixtures_setup: Oven, order: {after: clear_racks}}
    clear_racks: {fixtures_setup: Oven}
    ignite: {fixtures_setup: Hob}
    gas_off: {fixtures_cleanup: Hob}
    oven_off: {fixtures_cleanup: Oven}
  ran: ignite stock clear_racks preheat bread gratin gas_off scones oven_off air_out salad
  order:
    - ignite stock clear_racks preheat bread gratin gas_off scones oven_off salad
    - scones air_out salad

one failed set-up of two blocks that fixture's users alone, and costs no clean-up:
  scenes: *kitchen
  fails: [clear_racks]
  ran: ignite stock clear_racks preheat gas_off oven_off air_out salad
  order: [preheat oven_off, preheat air_out]
  status: {bread: blocked, gratin: blocked, scones: blocked, stock: passed}
  exit: 1

a filter keeps the fixtures of the tests that it keeps:
  scenes: *kitchen
  runs:
    - {args: run s.yaml -R stock, ran: ignite stock gas_off air_out}
    - {args: run s.yaml -R salad, trace: salad}
    - {args: run s.yaml -R gratin -FS Oven, ran: ignite gratin gas_off oven_off air_out}

a set-up chosen by name stays up:
  scenes: *kitchen
  args: run s.yaml --scene ignite
  trace: ignite

fixtures built on each other come down from the top:
  scenes:
    unmount: {fixtures_cleanup: Volume}
    detach: {fixtures_cleanup: Disk}
    unshare: {fixtures_cleanup: Share}
    share: {fixtures_setup: Share, fixtures_required: Volume}
    mount: {fixtures_setup: Volume, fixtures_required: Disk}
    attach: {fixtures_setup: Disk}
    copy: {fixtures_required: Share}
    unrelated:
  trace: attach mount share copy unshare unmount detach unrelated

a fixture may have a clean-up and no set-up:
  scenes: {wipe: {fixtures_cleanup: Logs}, chatter: {fixtures_required: Logs}}
  trace: chatter wipe
  hides: [warning]

a scene may not require the fixture that it sets up:
  scenes: {ignite: {fixtures_required: "Gas;Hob", fixtures_setup: Hob}, gas: {fixtures_setup: Gas}, salad: }
  trace: ""
  exit: 2
  stderr: ["s.yaml:", ignite, Hob]

a scene may not require the fixture that it cleans up:
  scenes: {down: {fixtures_cleanup: DB, fixtures_required: DB}, t: {fixtures_required: DB}}
  trace: ""
  exit: 2
  stderr: ["s.yaml:", DB]

a loop of set-ups is an error:
  scenes:
    alpha: {fixtures_setup: A, fixtures_required: B}
    beta: {fixtures_setup: B, fixtures_required: A}
    t: {fixtures_required: A}
  trace: ""
  exit: 2
  stderr: [alpha, beta]

a fixture that nobody provides gets a warning:
  scenes: {up: {fixtures_setup: DB}, t: {fixtures_required: db}}
  trace: t
  stderr: [warning, db]

a fixture is up only around its users, and gets no hooks:
  execution: {before_each: [hook]}
  scenes: &around
    hook:
    up: {fixtures_setup: DB}
    down: {fixtures_cleanup: DB}
    a:
    b: {fixtures_required: DB}
    c: {fixtures_required: DB}
    d:
  trace: hook a up hook b hook c down hook d

fixture scenes that main lists are tests:
  execution: {before_each: [hook], main: [down, b, up]}
  scenes: *around
  trace: hook up hook b hook down

a failed user does not cost the clean-up:
  scenes: &simple
    up: {fixtures_setup: DB}
    down: {fixtures_cleanup: DB}
    t: {fixtures_required: DB}
    u: {fixtures_required: DB}
  fails: [t]
  runs:
    - {trace: up t u down, exit: 1}
    - {args: run s.yaml --fail-fast, trace: up t down, exit: 1}
    - {args: run s.yaml --rerun-failed, trace: up t down, exit: 1}

a failed clean-up fails the run and stays listed:
  scenes: *simple
  fails: [down]
  runs:
    - {trace: up t u down, exit: 1}
    - {args: state, says: [down]}

a finished run owes nothing:
  scenes: *simple
  runs:
    - {trace: up t u down}
    - {args: cleanup, trace: ""}

either half of a fixture can be left out:
  scenes: *simple
  runs:
    - {args: run s.yaml -FC DB, trace: up t u}
    - {args: cleanup, trace: ""}
    - {args: run s.yaml -FA '^D', trace: t u}
    - {args: run s.yaml --fixture-exclude-setup=DB, trace: t u down}
    - {args: run s.yaml --fixture-exclude-cleanup DB, trace: up t u}
    - {args: run s.yaml --fixture-exclude-any other, trace: up t u down}
    - {args: "run s.yaml -FA '('", trace: "", exit: 2}

a clean-up selected alone brings no set-up:
  scenes: *simple
  runs:
    - {args: run s.yaml --scene down, trace: down}
    - {args: run s.yaml --scene down --scene up, trace: up down}

reverse keeps the fixture around its users:
  scenes: *simple
  args: run s.yaml --reverse
  trace: up u t down

every repetition finds the fixture up:
  scenes:
    up: {fixtures_setup: DB, run: mkdir db}
    down: {fixtures_cleanup: DB, run: rmdir db}
    t: {fixtures_required: DB, run: test -d db}
  args: run s.yaml --repeat 2
  order: [up t t down]
  after: test ! -e db

plan places a fixture, and takes the options that leave it out:
  scenes: *simple
  runs:
    - args: plan s.yaml --format json
      stdout_json: {scenarios: [{main: [{scene: up}, {scene: t}, {scene: u}, {scene: down}]}]}
    - args: plan s.yaml --format json -FS DB --reverse
      stdout_json: {scenarios: [{main: [{scene: u}, {scene: t}, {scene: down}]}]}

passthrough ignores fixtures:
  execution: {mode: passthrough, main: [t]}
  scenes: *simple
  trace: t

a disabled set-up does not block its users:
  scenes: {<<: *simple, up: {fixtures_setup: DB, disabled: true}}
  trace: t u down

a fixture that only disabled tests need stays down:
  scenes: {<<: *simple, t: {fixtures_required: DB, disabled: true}, u: {}}
  trace: u

a fixture that a hook needs spans the scenario:
  execution: {before_each: [hook], after_all: [end]}
  scenes:
    up: {fixtures_setup: DB}
    down: {fixtures_cleanup: DB}
    hook: {fixtures_required: DB}
    end:
    a:
    b:
  trace: up hook a hook b end down

a when scene can require a fixture:
  scenes: {up: {fixtures_setup: DB}, down: {fixtures_cleanup: DB}, t: , w: {when: t, fixtures_required: DB}}
  trace: up t w down

a fixture in before_all is cleaned among the closers, in reverse:
  scenes:
    outer: {closed_by: shut_outer}
    up: {fixtures_setup: DB, depends_on: outer}
    inner: {fixtures_required: DB, closed_by: shut_inner}
    t: {depends_on: inner}
    shut_outer:
    down: {fixtures_cleanup: DB}
    shut_inner:
  trace: outer up inner t shut_inner down shut_outer

order can take a fixture down before the one built on it:
  scenes:
    db: {fixtures_setup: DB}
    drop: {fixtures_cleanup: DB, order: {before: t}}
    dump: {fixtures_setup: Dump, fixtures_required: DB}
    undump: {fixtures_cleanup: Dump}
    t: {fixtures_required: Dump}
  trace: db dump drop t undump
  hides: [warning]

users and clean-up see what the set-up captured:
  scenes:
    up: {fixtures_setup: DB, run: echo 7, capture: {id: stdout}}
    down: {fixtures_cleanup: DB, run: test "$id" = 7}
    t: {fixtures_required: DB, run: test "$id" = 7}
    stranger: {run: 'test -z "${id-}"'}
  trace: up t down stranger

a clean-up sees what a failed set-up captured:
  scenes:
    up: {fixtures_setup: DB, steps: [{run: echo 7, capture: {id: stdout}}, {run: "false"}]}
    down: {fixtures_cleanup: DB, run: test "$id" = 7}
    t: {fixtures_required: DB}
  status: {up: failed, t: blocked, down: passed}
  exit: 1

a set-up's service runs until the clean-up is done:
  scenes:
    up: {fixtures_setup: DB, start: "echo $$ > service; echo up; exec sleep 60", ready: {output: up}}
    down: {fixtures_cleanup: DB, run: kill -0 "$(cat service)"}
    t: {fixtures_required: DB, run: kill -0 "$(cat service)"}
  trace: up t down
  after: gone "$(cat service)"

SIGTERM in the middle of a set-up still cleans up:
  scenes:
    <<: *simple
    up: {fixtures_setup: DB, run: 'kill -TERM "$(cat pid)"; sleep 60'}
  runs:
    - {trace: up down, exit: 143}
    - {args: cleanup, trace: ""}

SIGTERM cleans up only fixtures that were begun:
  scenes:
    first: {run: 'kill -TERM "$(cat pid)"; sleep 60'}
    up: {fixtures_setup: DB}
    down: {fixtures_cleanup: DB}
    t: {fixtures_required: DB}
  trace: first
  exit: 143

kill -9 in the middle of a set-up leaves the clean-up owed:
  scenes: &killed
    <<: *simple
    up: {fixtures_setup: DB, run: 'test -e once || { touch once; kill -KILL "$(cat pid)"; sleep 60; }'}
  runs:
    - {trace: up, exit: -9}
    - {args: state, says: [down]}
    - {args: cleanup, before: rm s.yaml, trace: down}
    - {args: cleanup, trace: ""}

the next run pays a killed run's clean-up first:
  scenes: *killed
  runs:
    - {trace: up, exit: -9}
    - {trace: down up t u down}

after kill -9 each clean-up runs once, innermost first, with the captures:
  scenes:
    db: {fixtures_setup: DB, run: echo 7, capture: {id: stdout}}
    users: {fixtures_setup: DB}
    drop: {fixtures_cleanup: DB, run: test "$id" = 7}
    schema: {fixtures_setup: Schema, fixtures_required: DB}
    unschema: {fixtures_cleanup: Schema}
    t: {fixtures_required: Schema, run: kill -KILL "$(cat pid)"}
  runs:
    - {trace: db users schema t, exit: -9}
    - {args: cleanup, trace: unschema drop}

an outer clean-up that is ordered first still waits for the inner users:
  scenes:
    db: {fixtures_setup: DB}
    drop: {fixtures_cleanup: DB, order: {before: unschema}}
    schema: {fixtures_setup: Schema, fixtures_required: DB}
    unschema: {fixtures_cleanup: Schema}
    t: {fixtures_required: Schema}
  trace: db schema t drop unschema

a clean-up that depends on its set-up stays in main, and runs if that failed:
  scenes:
    up: {fixtures_setup: F}
    down: {fixtures_cleanup: F, depends_on: up}
    a:
    t: {fixtures_required: F}
    z:
  fails: [up]
  trace: a up down z
  exit: 1

a set-up that lacks something skips its users:
  scenes:
    off_line: {disabled: true, helper: true}
    up: {fixtures_setup: F, depends_on: off_line}
    t: {fixtures_required: F}
    other:
  trace: other
  status: {t: skipped}

a clean-up that is also the closer runs once:
  scenes:
    up: {fixtures_setup: F, closed_by: down}
    down: {fixtures_cleanup: F}
    t: {fixtures_required: F}
  trace: up t down

rounds that never began leave no results:
  scenes: {up: {fixtures_setup: F}, down: {fixtures_cleanup: F}, t: {fixtures_required: F}}
  fails: [t]
  args: run s.yaml --repeat 3 --fail-fast
  trace: up t down
  status: {t: failed, down: passed}
  exit: 1

a shared clean-up that needs a test's service finds it running:
  scenes:
    shared: {scope: run, fixtures_required: f}
    server: {start: 'echo $$ > server.pid; echo up; exec sleep 30', ready: {output: up}, depends_on: shared}
    cleanup: {depends_on: server, fixtures_cleanup: f, run: 'kill -0 "$(cat server.pid)"'}
  execution: {main: [server]}
  trace: shared server cleanup
  hides: [warning]
a clean-up waits until a user's dependents are done and its call is closed:
  execution: {parallel: true}
  scenes:
    up: {fixtures_setup: F, run: mkdir site}
    down: {fixtures_cleanup: F, run: rmdir site}
    add: {fixtures_required: F, run: mkdir site/row, closed_by: remove}
    remove: {run: rmdir site/row}
    t: {steps: [{call: add}]}
    u: {depends_on: t}
    v: {depends_on: u}
    w: {order: {after: down}}
  runs:
    - {trace: up t add u v remove down w}
    - {args: run s.yaml -j 4, trace: up t add u v remove down w}
a clean-up waits for a user's service to stop:
  scenes:
    up: {fixtures_setup: F}
    down: {fixtures_cleanup: F, run: '! kill -0 "$(cat served)"'}
    t: {fixtures_required: F, start: echo $$ > served; echo up; exec sleep 60, ready: {output: up}}
    u: {depends_on: t}
  trace: up t u down
a clean-up waits for what a test's chain opened, in every round:
  execution: {main: [t, u]}
  scenes:
    up: {fixtures_setup: F}
    down: {fixtures_cleanup: F}
    add: {fixtures_required: F, closed_by: remove}
    remove: {}
    t: {prepared_by: [[add]]}
    u: {}
  runs:
    - {order: [up add u remove down]}
    - {args: run s.yaml --repeat 2, trace: up add t u remove add t u remove down}
a clean-up waits for a user that set-up holds open until the end:
  scenes:
    up: {fixtures_setup: F}
    down: {fixtures_cleanup: F}
    add: {closed_by: remove}
    remove: {fixtures_required: F}
    t: {steps: [{call: add}]}
    holder: {depends_on: t, closed_by: release}
    release: {}
    u: {depends_on: holder}
  execution: {main: [t, u]}
  trace: up t add holder u release remove down
the closer of a fixture's set-up has its own fixture:
  scenes:
    tunnel: {fixtures_setup: T}
    untunnel: {fixtures_cleanup: T}
    create: {fixtures_setup: D, closed_by: drop}
    wipe: {fixtures_cleanup: D}
    drop: {fixtures_required: T}
    t: {fixtures_required: D}
  order: [tunnel create t wipe drop untunnel]
a listed clean-up that comes before a user's closer gets a warning:
  execution: {main: [t], after_all: [down]}
  scenes:
    up: {fixtures_setup: F}
    down: {fixtures_cleanup: F}
    add: {fixtures_required: F, closed_by: remove}
    remove: {}
    t: {depends_on: add}
  says: ["'down' cleans its fixture up before what 'add' opened is closed"]
