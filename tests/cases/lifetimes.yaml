what another scenario opens is closed after its last dependent, with what it stands on:
  scenarios:
    users:
      execution: {before_all: [network]}
      scenes:
        network: {closed_by: unplug}
        database: {closed_by: drop}
        cache: {closed_by: flush}
        account: {depends_on: database, closed_by: delete}
        browse: {depends_on: cache}
        unplug:
        drop:
        flush:
        delete:
    billing: {scenes: {invoice: {depends_on: users/account}}}
    mail: {scenes: {remind: {depends_on: users/account}}}
    other: {scenes: {unrelated: }}
  runs:
    - args: run users.yaml billing.yaml mail.yaml other.yaml
      trace: cache database network browse account flush invoice remind delete unplug drop unrelated
      hides: [warning]
    - args: run users.yaml billing.yaml mail.yaml -j 3
      order: [account invoice delete drop, account remind delete]
    - args: plan billing.yaml
      says: ["closes account, after the last scenario that needs it"]

a dependent that opens something holds the other scenario's state until it is closed:
  scenarios:
    a: {scenes: {account: {closed_by: delete}, delete: }}
    b: {scenes: {order: {depends_on: a/account, closed_by: cancel}, cancel: }}
    c: {scenes: {ship: {depends_on: b/order}}}
  args: run c.yaml
  trace: account order ship cancel delete

a chain member and a whole scenario can depend on another scenario's scene:
  scenarios:
    a: {scenes: {account: {closed_by: delete}, delete: }}
    b: {scenes: {login: {depends_on: a/account}, ready: {prepared_by: [[login]]}, t: {depends_on: ready}}}
    c: {depends_on: a/account, scenes: {u: }}
  runs:
    - {args: run b.yaml, trace: account login ready t delete}
    - {args: run c.yaml, trace: account u delete}

another scenario's service runs for its dependent:
  scenarios:
    a: {scenes: {server: {start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}}}}
    b: {scenes: {t: {depends_on: a/server, run: 'kill -0 "$(cat server.pid)"'}}}
  args: run b.yaml
  status: {t: passed}
  after: gone "$(cat server.pid)"

set-up that the dependent scenario opens too is not open twice:
  scenarios:
    lib: {scenes: {db: {run: mkdir db, closed_by: drop}, drop: {run: rmdir db}}}
    a: {include: lib.yaml, scenes: {sign_up: {depends_on: db}}}
    b: {include: lib.yaml, scenes: {t: {depends_on: [a/sign_up, db]}}}
  args: run b.yaml
  trace: db sign_up drop db t drop
  says: ["'db' is closed before a later scenario has finished with it", "scope: run"]

a closer that its own scenario lists cannot wait for a dependent:
  scenarios:
    a: {execution: {after_all: [delete]}, scenes: {account: {closed_by: delete}, delete: }}
    b: {scenes: {t: {depends_on: a/account}}}
  args: run b.yaml
  trace: account delete t
  says: ["its own scenario runs its closer 'delete'"]

a fixture cannot wait for a dependent in another scenario:
  scenarios:
    a: {scenes: {up: {fixtures_setup: f}, down: {fixtures_cleanup: f}, fill: {fixtures_required: f}}}
    b: {scenes: {t: {depends_on: a/fill}}}
  args: run b.yaml
  trace: up fill down t
  says: ["'down' cleans its fixture up within the scenario 'a'"]

a when scene that outlives its each-hook gets a warning:
  execution: {before_each: [session], main: [first, second]}
  scenes:
    session: {closed_by: quit}
    quit:
    first:
    second: {depends_on: first}
    compare: {when: first, depends_on: [session, second]}
  args: check s.yaml
  says: ["'session' is closed before 'compare' has finished with it"]

a clean-up that outlives its each-hook gets a warning:
  execution: {before_each: [up]}
  scenes:
    up: {fixtures_setup: f, start: sleep 60}
    down: {fixtures_cleanup: f}
    t: {fixtures_required: f}
  args: check s.yaml
  says: ["'up' is closed before 'down' has finished with it"]

a shared closer finds the service of a test running:
  execution: {main: [server, t]}
  scenes:
    server: {start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}}
    schema: {scope: run, closed_by: drop}
    drop: {depends_on: server, run: 'kill -0 "$(cat server.pid)"'}
    t: {depends_on: schema}
  trace: server schema t drop
  hides: [warning]

what a shared scene needs is shared though that scene is not selected:
  scenarios:
    lib: {scenes: {db: {closed_by: drop}, drop: , app: {scope: run, depends_on: db}}}
    a: {include: lib.yaml, scenes: {t: {depends_on: db}}}
    b: {include: lib.yaml, scenes: {u: {depends_on: db}}}
  args: run a.yaml b.yaml
  trace: db t u drop

the end of the run closes users first, whichever scenario opened them:
  scenarios:
    lib:
      scenes:
        up: {fixtures_setup: f}
        down: {fixtures_cleanup: f}
        app: {scope: run, fixtures_required: f, closed_by: stop}
        stop:
    a: {include: lib.yaml, scenes: {t: {fixtures_required: f}}}
    b: {include: lib.yaml, scenes: {u: {depends_on: app}}}
  runs:
    - {args: run a.yaml b.yaml, trace: up t app u stop down}
    - {args: run b.yaml a.yaml, trace: up app u t stop down}

listed state is not kept on top of state that is made anew:
  execution: {before_all: [database, seed]}
  scenes: {database: {closed_by: drop}, drop: , seed: {reuse: true}, t: }
  runs:
    - {trace: database seed t drop, says: ["'seed' is not reused", "is listed after 'database'"]}
    - {trace: database seed t drop}

passthrough hands on variables in order under -j:
  execution: {mode: passthrough, parallel: true, main: [first, slow, second, last]}
  scenes:
    first: {run: sleep 0.1; echo id=1 > "$INSDOG_EXPORT"}
    slow: {steps: [{run: sleep 0.1}, {run: test "$id" = 1}]}
    second: {let: {id: 2}}
    last: {run: test "$id" = 2}
  args: run s.yaml -j 4
  trace: first slow second last
  at_once: {.: 1}

after_all_success waits for what follows another last scene:
  scenes:
    publish: {order: {after_all_success: true}}
    announce: {order: {after_all_success: publish}}
    teardown: {order: {after_all: true}}
    verify: {order: {after: teardown}}
  runs:
    - {trace: teardown verify publish announce}
    - {args: run s.yaml -E verify, trace: publish announce teardown}
