# One identity for each opening of a scene. Folders stand for what is open.
a shared member is brought up only if its chain is tried:
  scenarios:
    common: {scenes: {server: {scope: run, run: mkdir srv, closed_by: stop}, stop: {run: rmdir srv}}}
    a: {include: common.yaml, scenes: {ready: {prepared_by: [[], [server]]}, t: {depends_on: ready}}}
  args: run a.yaml
  trace: ready t
a shared member that no plan holds closes at the end of the run, before what it stands on:
  scenarios:
    common:
      scenes:
        disk: {run: mkdir disk, closed_by: unmount}
        unmount: {run: rmdir disk}
        server: {scope: run, depends_on: disk, run: mkdir disk/srv, closed_by: stop}
        stop: {run: rmdir disk/srv}
    a: {include: common.yaml, scenes: {ra: {prepared_by: [[server]]}, ta: {depends_on: [disk, ra]}}}
    b: {include: common.yaml, scenes: {rb: {prepared_by: [[server]]}, tb: {depends_on: rb}}}
  runs:
    - {args: run a.yaml b.yaml, trace: disk server ra ta rb tb stop unmount}
    - {args: run b.yaml a.yaml, trace: disk server rb tb ra ta stop unmount}
    - {args: run b.yaml a.yaml -j 2, ran: disk server rb tb ra ta stop unmount}
kept state is stale when the shared member of its chain is:
  scenarios:
    common:
      scenes:
        database: {scope: run, reuse: {inputs: [schema]}, run: mkdir db, closed_by: drop}
        drop: {run: rm -r db}
    a:
      include: common.yaml
      scenes:
        seed: {run: cp schema db/rows}
        ready: {prepared_by: [[database, seed]], reuse: true}
        t: {depends_on: ready, run: cmp schema db/rows}
  runs:
    - {args: run a.yaml, before: echo 1 > schema, trace: database seed ready t}
    - {args: run a.yaml, trace: ready t}
    - {args: run a.yaml, before: echo 2 > schema, trace: drop database seed ready t}
a member that leaves the chains is closed before it opens as set-up:
  files:
    s.yaml: |
      scenes:
        server: {run: mkdir srv, closed_by: stop}
        stop: {run: rmdir srv}
        ready: {prepared_by: [[server]], reuse: {check: t}}
        t: {helper: true}
        u: {depends_on: ready, run: test -d srv}
  runs:
    - {after: test -d srv}
    - before: sed -i 's/prepared_by. ..server../depends_on:\ server/' s.yaml
      says: [no longer open 'server']
      after: test ! -d srv
an orphan of a file that is not in the run is closed too:
  scenarios:
    a:
      scenes: {database: {reuse: true, run: mkdir db, closed_by: drop}, drop: {run: rmdir db}, t: {depends_on: database}}
    b: {scenes: {u: {}}}
  runs:
    - {args: run a.yaml}
    - {args: run b.yaml, trace: u}
    - {args: run b.yaml, before: "cp a.yaml good; echo '{' >> a.yaml", trace: u}
    - {args: run b.yaml, before: sed s/database/storage/ good > a.yaml, trace: drop u, says: [renamed or removed]}
    - {args: run a.yaml}
    - {args: run b.yaml, before: rm a.yaml, trace: drop u, says: [a.yaml is gone]}
state that another scenario still shares is no orphan:
  scenarios:
    common: {scenes: {database: {reuse: true, run: mktemp -d db.XXX}}}
    a: {include: common.yaml, scenes: {app: {scope: run, depends_on: database}, t: {depends_on: app}}}
    b: {include: common.yaml, scenes: {u: {}}}
  runs:
    - {args: run a.yaml, trace: database app t}
    - {args: run b.yaml, hides: [closing]}
    - {args: run a.yaml, trace: app t}
    - {args: run a.yaml, before: "sed -i 's/scope: run/helper: true/' a.yaml", says: [no longer shared]}
an orphan whose folder is gone is a warning:
  files:
    old/s.yaml: |
      scenes:
        database: {reuse: true, run: "true", closed_by: drop}
        drop: {run: "true"}
        t: {depends_on: database}
    s.yaml: "scenes: {u: {}}"
  runs:
    - {args: run old/s.yaml}
    - {before: rm -r old, says: [warning, is gone]}
    - {args: cleanup --forget}
what a test left up closes before the state that it stands on:
  scenes:
    database: {reuse: true, run: mkdir db, closed_by: drop}
    drop: {run: rmdir db}
    account: {depends_on: database, run: mkdir db/account, closed_by: delete}
    delete: {run: rmdir db/account}
    t: {depends_on: database}
  runs:
    - {args: run s.yaml --scene account, trace: database account}
    - {args: run s.yaml --scene account --repeat 2, trace: delete account delete account}
    - {args: run s.yaml --fresh, trace: delete drop database t}
a round's set-up closes with what stands on it:
  execution: {main: [sign_up, buy]}
  scenes:
    sign_up: {}
    cart: {depends_on: sign_up, run: mkdir cart, closed_by: empty}
    empty: {run: rmdir cart}
    item: {depends_on: cart, run: mkdir cart/item, closed_by: remove}
    remove: {run: rmdir cart/item}
    buy: {depends_on: item}
  args: run s.yaml --repeat 2
  trace: sign_up cart item buy sign_up remove empty cart item buy remove empty
a closer run by hand closes dependents first, and stops the service:
  scenes:
    server: {reuse: true, start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}, closed_by: stop}
    stop: {depends_on: server}
    schema: {depends_on: server, reuse: true, closed_by: drop}
    drop: {}
    t: {depends_on: schema}
  runs:
    - {trace: server schema t}
    - {args: run s.yaml --scene stop, trace: drop stop, after: gone "$(cat server.pid)"}
    - {args: state, says: [No state is kept, No clean-up is owed]}
    - {args: run s.yaml --scene stop, trace: server stop}
a shared closer run by hand runs once for all scenarios:
  scenarios:
    common: {scenes: {database: {scope: run, reuse: true, run: mkdir db, closed_by: drop}, drop: {run: rmdir db}}}
    a: {include: common.yaml, scenes: {t: {depends_on: database}}}
    b: {include: common.yaml, scenes: {t: {depends_on: database}}}
  runs:
    - {args: run a.yaml b.yaml --scene database, trace: database}
    - {args: run a.yaml b.yaml, trace: t t}
    - {args: run a.yaml b.yaml --scene drop, trace: drop}
a closer gets a new tunnel's port, and the old name:
  scenes:
    name: {helper: true, run: echo x >> names; wc -l < names, capture: {name: stdout}}
    tunnel: {run: mktemp -d tunnel.XXX, capture: {tunnel: stdout}, closed_by: close_tunnel}
    close_tunnel: {run: rmdir "$tunnel"}
    database: {depends_on: [name, tunnel], run: mkdir "db$name", reuse: {check: ping, vars: []}, closed_by: drop}
    ping: {}
    drop: {depends_on: [database, name, tunnel], run: test -d "$tunnel"; rmdir "db$name"}
    t: {depends_on: database}
  runs:
    - {}
    - {args: cleanup, trace: name tunnel drop close_tunnel, after: test ! -d db1 && ! ls -d tunnel.*}
an environment variable that was not set stays unset for the closer:
  scenes:
    database: {run: 'touch "${TARGET:-local}.db"', reuse: true, closed_by: drop}
    drop: {run: [rm, "${env.TARGET:-local}.db"]}
    t: {depends_on: database}
  runs:
    - {}
    - {args: cleanup, environment: {TARGET: staging}, after: test ! -e local.db}
a closer's failure counts if only an unrelated service has died:
  scenes:
    server: {reuse: true, start: 'echo $$ > server.pid; echo up; exec sleep 60', ready: {output: up}}
    database: {reuse: true, closed_by: drop}
    drop: {run: test ! -e busy}
    t: {depends_on: [server, database]}
  runs:
    - {}
    - {args: cleanup, before: 'touch busy; kill "$(cat server.pid)"; eventually gone "$(cat server.pid)"', exit: 1}
    - {args: cleanup, before: rm busy, trace: drop}
always closes after a kill, with what had been captured:
  files:
    s.yaml: |
      scenes:
        database:
          closed_by: {scene: drop, always: true}
          steps:
            - {run: mktemp -p . box.XXX, capture: {box: stdout}}
            - run: kill -9 "$(cat pid)"
        drop: {run: rm "$box"}
        t: {depends_on: database}
  runs:
    - {exit: -9, after: ls box.*}
    - {args: cleanup, after: "! ls box.*", hides: [cut off]}
always closes the last failed attempt, once:
  scenes:
    database: {closed_by: {scene: drop, always: true}, run: mkdir db; false}
    drop: {run: rmdir db}
    t: {depends_on: database}
  exit: 1
  trace: database drop
  status: {drop: passed, t: blocked}
  hides: [warning]
an opener that timed out is named, and one that failed at once is not:
  files:
    s.yaml: |
      scenes:
        slow: {run: sleep 5, timeout: 100ms, closed_by: drop}
        broken: {run: "false", closed_by: drop}
        drop: {}
        t: {depends_on: [slow, broken]}
  exit: 1
  says: ["'slow' of the scenario 's' timed out"]
  hides: ["'broken' of the scenario"]
closed_by as a mapping needs its scene:
  scenes: {database: {closed_by: {always: true}}}
  exit: 2
  says: ["needs 'scene'"]
what --scene keeps is taken over, whatever the hooks export:
  execution: {before_all: [greet]}
  scenes:
    greet: {let: {word: hi}}
    database: {reuse: true}
    t: {depends_on: database}
  runs:
    - {args: run s.yaml --scene database, trace: greet database}
    - {trace: greet t}
a script's export in parallel passthrough is warned of:
  files: {export.sh: 'echo id=7 >> "$INSDOG_EXPORT"'}
  execution: {mode: passthrough, parallel: true, main: [a]}
  scenes: {a: {run: sh export.sh}}
  runs: [{hides: [warning]}, {args: run s.yaml -j 2, says: [list them under its `export`]}]
