# Open state, from outside. Folders and files stand for what is open.
a listed hook is built on the openers before it:
  execution: {before_all: [database, seed]}
  scenes:
    database: {run: mkdir db, closed_by: drop, reuse: {inputs: [schema.sql]}}
    drop: {run: rm -r db}
    seed: {run: touch db/rows, reuse: true}
    t: {run: test -e db/rows}
  runs:
    - {before: echo 1 > schema.sql, trace: database seed t}
    - {trace: t}
    - {before: echo 2 > schema.sql, trace: drop database seed t}
a check does not hide a changed export:
  scenes:
    revision: {run: cat REVISION, capture: {rev: stdout}}
    deploy: {depends_on: revision, run: echo "$rev" > deployed, reuse: {check: alive}, closed_by: undeploy}
    alive: {run: test -e deployed}
    undeploy: {run: rm deployed}
    t: {depends_on: deploy, run: grep -q good deployed}
  runs:
    - {before: echo good > REVISION}
    - {status: {deploy: reused}}
    - {before: echo broken > REVISION, exit: 1, status: {t: failed}}
the script that set-up runs is an input:
  scenes:
    seed: {run: sh seed.sh, reuse: true}
    t: {depends_on: seed, run: grep -q good data}
  runs:
    - {before: echo 'echo good > data' > seed.sh}
    - {status: {seed: reused}}
    - {before: echo 'echo broken > data' > seed.sh, exit: 1, says: [seed.sh]}
a name in reuse.vars that is no variable:
  vars: {stage: local}
  scenes:
    deploy: {run: echo "$stage" > target, reuse: {vars: [stag]}}
    t: {depends_on: deploy}
  says: [warning, stag]
what a shared scene needs is one instance in any order of files:
  scenarios:
    common:
      scenes:
        database: {run: mkdir db, closed_by: drop}
        drop: {run: rmdir db}
        app: {scope: run, depends_on: database}
    a: {include: common.yaml, scenes: {api: {depends_on: app, run: test -d db}}}
    b: {include: common.yaml, scenes: {query: {depends_on: database, run: test -d db}}}
  runs:
    - {args: run a.yaml b.yaml, trace: database app api query drop}
    - {args: run b.yaml a.yaml, trace: database query app api drop}
a filter does not change who owns kept state:
  scenarios:
    common:
      scenes:
        database: {run: cp schema.sql db, reuse: {inputs: [schema.sql]}, closed_by: drop}
        drop: {run: rm db}
        app: {scope: run, depends_on: database}
    a:
      include: common.yaml
      scenes: {api: {depends_on: app}, query: {depends_on: database, run: grep -q good db}}
  runs:
    - {args: run a.yaml -R query, before: echo broken > schema.sql, exit: 1}
    - {args: run a.yaml, before: echo good > schema.sql, order: [drop database]}
    - {args: run a.yaml -R query, before: echo broken > schema.sql, exit: 1}
a shared scene in a chain is the shared instance:
  scenarios:
    common: {scenes: {server: {scope: run, run: mkdir srv, closed_by: stop}, stop: {run: rmdir srv}}}
    a: {include: common.yaml, scenes: {ta: {depends_on: server}}}
    b: {include: common.yaml, scenes: {ready: {prepared_by: [[server]]}, tb: {depends_on: ready}}}
    c: {include: common.yaml, scenes: {tc: {depends_on: server, run: test -d srv}}}
  args: run a.yaml b.yaml c.yaml
  trace: server ta ready tb tc stop
an included scene that two scenarios each keep:
  scenarios:
    common: {scenes: {database: {reuse: true, run: touch db}}}
    a: {include: common.yaml, scenes: {t: {depends_on: database}}}
    b: {include: common.yaml, scenes: {t: {depends_on: database}}}
  args: check a.yaml b.yaml
  says: [warning, "scope: run"]
what --scene left up is closed before it opens again:
  scenes:
    database: {run: mkdir db, closed_by: drop}
    drop: {run: rmdir db}
    t: {depends_on: database}
  runs:
    - {args: run s.yaml --scene database, trace: database}
    - {trace: drop database t drop}
each round of --repeat closes its own set-up:
  execution: {main: [sign_up, buy]}
  scenes:
    sign_up: {}
    cart: {depends_on: sign_up, run: mkdir cart, closed_by: empty}
    empty: {run: rmdir cart}
    buy: {depends_on: cart}
  args: run s.yaml --repeat 2
  after: test ! -d cart
a later chain closes what it opens again:
  scenes:
    server: {run: mkdir srv, closed_by: stop}
    stop: {run: rmdir srv}
    restore: {}
    seed: {}
    ready: {prepared_by: [[server, restore], [server, seed]]}
    t: {depends_on: ready}
  fails: [restore]
  trace: server restore stop server seed ready t stop
a renamed scene's state is closed, on the way there and back:
  scenes:
    database: {run: mkdir live && cp schema.sql live, reuse: {inputs: [schema.sql]}, closed_by: drop}
    drop: {run: rm -r live}
    t: {depends_on: database, run: cmp schema.sql live/schema.sql}
  runs:
    - {before: echo 1 > schema.sql}
    - {before: echo 2 > schema.sql; sed -i s/database/storage/ s.yaml, trace: drop storage t}
    - {before: echo 1 > schema.sql; sed -i s/storage/database/ s.yaml, trace: drop database t}
a closer gets the environment of its opening:
  scenes:
    database: {run: 'touch "$TARGET.db"', reuse: true, closed_by: drop}
    drop: {run: 'rm -f "$TARGET.db"'}
    t: {depends_on: database}
  runs:
    - {environment: {TARGET: local}}
    - {environment: {TARGET: staging}, after: test ! -e local.db -a -e staging.db}
    - {args: cleanup, after: test ! -e staging.db}
a closer gets today's credentials, and none is stored:
  scenes:
    database: {run: 'test -n "$API_TOKEN"', reuse: true, closed_by: drop}
    drop: {run: 'echo "$API_TOKEN" > used'}
    t: {depends_on: database}
  runs:
    - {environment: {API_TOKEN: monday-77aa}, after: "! grep -rq monday-77aa .insdog"}
    - {environment: {API_TOKEN: friday-88bb}, args: cleanup, after: grep -q friday used}
cleanup brings up what a closer needs:
  scenes:
    tunnel: {run: mkdir tunnel, closed_by: close_tunnel}
    close_tunnel: {run: rmdir tunnel}
    database: {depends_on: tunnel, run: touch db, reuse: {check: ping}, closed_by: drop}
    ping: {}
    drop: {depends_on: tunnel, run: test -d tunnel; rm db}
    t: {depends_on: database}
  runs:
    - {}
    - {args: cleanup, trace: tunnel drop close_tunnel}
cleanup tries a failed closer as it is now written:
  scenes:
    database: {run: touch db, closed_by: drop}
    drop: {run: rmm db}
    t: {depends_on: database}
  runs:
    - {exit: 1}
    - {args: cleanup, before: sed -i s/rmm/rm/ s.yaml, after: test ! -e db}
a shared closer run by hand closes the shared state:
  scenarios:
    common:
      scenes: {database: {scope: run, reuse: true, run: touch db, closed_by: drop}, drop: {run: rm db}}
    a: {include: common.yaml, scenes: {t: {depends_on: database, run: test -e db}}}
  runs:
    - {args: run a.yaml}
    - {args: run a.yaml --scene drop, trace: drop}
    - {args: run a.yaml, trace: database t}
    - {args: cleanup a.yaml, trace: drop}
an old debt leaves state that is in use alone:
  files:
    s.yaml: |
      scenes:
        database: {reuse: true, run: touch db, closed_by: drop}
        drop: {run: test ! -e busy; rm -f db}
        t:
          depends_on: database
          run: if [ -e meanwhile ]; then "$INSDOG" cleanup || true; fi; test -e db
  runs:
    - {}
    - {args: run s.yaml --fresh, before: touch busy, exit: 1}
    - {before: rm busy; touch meanwhile, status: {t: passed}}
a closer that fails because its server died does not fail the run:
  scenes:
    server: {reuse: true, start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}}
    schema: {depends_on: server, reuse: true, closed_by: drop_schema}
    drop_schema: {run: 'grep -qs "^State:.[SR]" "/proc/$(cat server.pid)/status"'}
    t: {depends_on: schema}
  runs:
    - {}
    - {before: kill "$(cat server.pid)"; eventually gone "$(cat server.pid)", says: [warning], status: {t: passed}}
an opener that fails midway is named:
  files:
    s.yaml: |
      scenes:
        database: {steps: [{run: touch db}, {run: "false"}], closed_by: drop}
        drop: {run: rm db}
        t: {depends_on: database}
  exit: 1
  says: [warning, always]
  after: test -e db
always closes each failed attempt:
  files:
    s.yaml: |
      scenes:
        database:
          closed_by: {scene: drop, always: true}
          retry: 1
          steps:
            - {run: mktemp -p . box.XXX, capture: {box: stdout}}
            - run: test -e tried || { touch tried; exit 1; }
        drop: {run: rm "$box"}
        t: {depends_on: database}
  after: "! ls box.*"
a moved project closes its state:
  files:
    p/s.yaml: |
      scenes:
        database: {reuse: true, run: mkdir ../db, closed_by: drop}
        drop: {run: rmdir ../db}
        t: {depends_on: database, run: test -d ../db}
  script: |
    mkdir p/.insdog; (cd p; "$INSDOG" run); mv p q; cd q
    "$INSDOG" run; "$INSDOG" cleanup; test ! -d ../db
a copy closes nothing of the original:
  files:
    p/s.yaml: |
      scenes:
        database: {reuse: true, run: mkdir -p db, closed_by: drop}
        drop: {run: rmdir db}
        t: {depends_on: database, run: test -d db}
  script: |
    mkdir p/.insdog; (cd p; "$INSDOG" run); cp -a p copy
    (cd copy; "$INSDOG" cleanup); test -d p/db; cd p; "$INSDOG" run; "$INSDOG" cleanup
inputs that cover the store do not drop its locks:
  files:
    s.yaml: |
      scenes:
        build: {reuse: {inputs: [.]}}
        account: {depends_on: build, run: touch account, closed_by: drop}
        drop: {run: rm account}
        t: {depends_on: account, run: '"$INSDOG" cleanup --state-dir state; test -e account'}
  script: '"$INSDOG" run s.yaml --state-dir state'
a service that crashes fails the run:
  scenes:
    server:
      helper: true
      start: 'echo up; until [ -e request ]; do sleep 0.05; done; echo last words; kill -SEGV $$'
      ready: {output: up}
      capture: {server: pid}
    t: {depends_on: server, run: 'touch request; while kill -0 "$server"; do sleep 0.01; done'}
  args: run s.yaml --report junit=junit.xml
  exit: 1
  says: [SIGSEGV, last words]
  after: grep -q SIGSEGV junit.xml
a kept service that ends is reported by that run:
  scenes:
    server:
      reuse: true
      start: 'echo up; until [ -e request ]; do sleep 0.05; done; echo "out of" memory; exit 9'
      ready: {output: up}
      capture: {server: pid}
    t: {depends_on: server, run: 'touch request; while kill -0 "$server"; do sleep 0.01; done'}
  says: [warning, out of memory]
a failed test shows what its service logged meanwhile:
  scenes:
    server:
      helper: true
      start: 'echo up; until [ -e request ]; do sleep 0.05; done; echo "no such" column; touch said; exec sleep 60'
      ready: {output: up}
    t: {depends_on: server, run: touch request; until test -e said; do sleep 0.01; done; exit 1}
  exit: 1
  says: [no such column]
a timeout ends a descendant in another process group:
  files:
    s.yaml: |
      scenes:
        t:
          run: timeout 8 sh -c 'echo $$ > inner; exec sleep 8'; echo done
          timeout: 500ms
  exit: 1
  after: '! grep -qs "^State:.[SR]" "/proc/$(cat inner)/status"'
what another scenario opens for us is closed after us:
  scenarios:
    users: {scenes: {account: {run: mkdir account, closed_by: delete}, delete: {run: rmdir account}}}
    billing: {scenes: {invoice: {depends_on: users/account, run: test -d account}}}
  args: run billing.yaml
  trace: account invoice delete
the suggested rerun runs what was blocked:
  files:
    common.yaml: "scenes: {database: {scope: run, helper: true, run: test -e mended}}"
    a.yaml: "{include: common.yaml, scenes: {t: {depends_on: database, run: touch ran}}}"
  script: |
    "$INSDOG" run a.yaml > out || true; touch mended
    eval "\"\$INSDOG\" $(sed -n 's/^ *insdog run/run/p' out)"; test -e ran
a failure in any round counts for --rerun-failed:
  scenes: {t: {}, u: {}}
  fails: {t: 1}
  runs:
    - {args: run s.yaml --repeat 3, exit: 1}
    - {args: run s.yaml --rerun-failed, exit: 1, trace: t}
passthrough gives the same verdict under -j:
  execution: {mode: passthrough, parallel: true, main: [a, b]}
  scenes:
    a: {run: echo 7, capture: {id: stdout}}
    b: {run: test "$id" = 7}
  args: run s.yaml -j 2
  at_once: {.: 1}
a fixture whose set-up is misspelt:
  scenes:
    up: {fixtures_setup: Db}
    down: {fixtures_cleanup: DB}
    t: {fixtures_required: DB}
  args: check s.yaml
  says: [warning, Db]
a flat list in prepared_by is alternatives, and says so:
  scenes:
    login: {}
    save: {}
    ready: {prepared_by: [login, save]}
    t: {depends_on: ready}
  runs:
    - {args: check s.yaml, says: [warning, "[[login, save]]"]}
    - {trace: login ready t}
what follows one last scene precedes the others:
  scenes:
    teardown: {order: {after_all: true}}
    publish: {order: {after_all_success: true}}
    verify: {order: {after: teardown}}
  fails: [verify]
  exit: 1
  trace: teardown verify
