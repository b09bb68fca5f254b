a folder as input counts every file below it:
  files: {data/a.sql: one, data/deep/b.sql: two, elsewhere: x}
  scenes: {db: {reuse: {inputs: [data]}}, t: {depends_on: db}}
  runs:
    - {trace: db t}
    - {before: echo y > elsewhere, trace: t}
    - {before: printf owt > data/deep/b.sql, trace: db t, says: [deep/b.sql], hides: [a.sql]}
    - {before: touch data/new.sql, trace: db t, says: [new.sql]}
    - {before: rm data/a.sql, trace: db t, says: [a.sql]}
    - {trace: t}

a glob counts only what it matches:
  files: {data/a.sql: one, data/notes.txt: x, data/deep/b.sql: two}
  scenes:
    flat: {reuse: {inputs: ["data/*.sql"]}}
    below: {reuse: {inputs: ["data/**/*.sql"]}}
    t: {depends_on: [flat, below]}
  runs:
    - {trace: flat below t}
    - {before: echo y > data/notes.txt, trace: t}
    - {before: echo y > data/deep/b.sql, trace: below t, says: [b.sql]}
    - {before: echo y > data/a.sql, trace: flat below t, says: [a.sql]}
    - {before: mkdir -p data/x/y && touch data/x/y/c.sql, trace: below t, says: [c.sql]}

a change that keeps a file's size and time is seen:
  files: {schema.sql: one}
  scenes: {db: {reuse: {inputs: [schema.sql]}}, t: {depends_on: db}}
  runs:
    - {before: touch -d 2020-01-01 schema.sql, trace: db t}
    - {before: printf two > schema.sql && touch -d 2020-01-01 schema.sql, trace: db t}

an input that matches nothing gets a warning, and counts once it appears:
  scenes: {db: {reuse: {inputs: [shema.sql]}}, t: {depends_on: db}}
  runs:
    - {trace: db t, stderr: [warning, shema.sql]}
    - {before: touch shema.sql, trace: db t}

inputs are found from the file that defines the scene:
  files: {lib/schema.sql: one, schema.sql: one}
  scenarios:
    lib/db: {scenes: {db: {reuse: {inputs: [schema.sql]}}}}
    s: {include: lib/db.yaml, scenes: {t: {depends_on: db}}}
  runs:
    - {trace: db t}
    - {before: echo two > schema.sql, trace: t}
    - {before: echo two > lib/schema.sql, trace: db t}

a miss names the variable, and the old state is closed with the old value:
  vars: {shoe_size: small}
  scenes:
    db: {reuse: true, closed_by: drop}
    drop: {run: echo "$shoe_size" >> "$TRACE"}
    t: {depends_on: db}
  runs:
    - {trace: db t}
    - {args: run s.yaml --var shoe_size=large, trace: drop small db t, says: [shoe_size]}
    - {args: cleanup, trace: drop large}

a miss names the ttl, the check, or --fresh:
  scenes:
    brief: {reuse: {ttl: 1ms}}
    checked: {reuse: {ttl: 1h, check: answers}}
    answers: {run: test ! -e broken}
    t: {depends_on: [brief, checked]}
  runs:
    - {trace: brief checked t}
    - {trace: brief answers t, says: [ttl]}
    - {before: touch broken, trace: brief answers checked t, after: "grep -q 'check.*answers' output"}
    - {args: run s.yaml --fresh, trace: brief checked t, says: [--fresh]}

only the environment variables that a scene names count:
  scenes:
    script: {run: 'echo "$IN_SCRIPT"', reuse: true}
    template: {run: [echo, "${env.IN_TEMPLATE:-none}"], reuse: true}
    t: {depends_on: [script, template]}
  runs:
    - {trace: script template t}
    - {environment: {UNRELATED: a}, trace: t}
    - {environment: {IN_SCRIPT: a}, trace: script t, says: [IN_SCRIPT]}
    - {environment: {IN_SCRIPT: a, IN_TEMPLATE: b}, trace: template t, says: [IN_TEMPLATE]}

a changed definition rebuilds, and other edits of the file do not:
  scenes:
    db: {run: echo first, reuse: true, closed_by: drop}
    drop:
    t: {depends_on: db, run: echo before}
  runs:
    - {trace: db t}
    - {before: "sed -i -e s/before/after/ -e '1i # a comment' s.yaml", trace: t}
    - {before: sed -i s/first/second/ s.yaml, trace: drop db t, says: [definition]}

a changed chain member rebuilds:
  scenes:
    login: {run: echo first}
    logged_in: {prepared_by: [login], reuse: true}
    t: {depends_on: logged_in}
  runs:
    - {trace: login logged_in t}
    - {before: sed -i s/first/second/ s.yaml, trace: login logged_in t, says: [definition]}

what a chain opened is kept with the scene that it prepared:
  scenes:
    login: {closed_by: logout}
    logout:
    logged_in: {prepared_by: [login], reuse: true}
    t: {depends_on: logged_in}
  runs:
    - {trace: login logged_in t}
    - {trace: logged_in t}
    - {args: cleanup, trace: logout}

a check sees the kept exports, with their types:
  scenes:
    db: {run: "echo '{\"ids\": [7]}'", capture: {made: json}, reuse: {check: answers}}
    answers: {run: [test, "${made.ids[0]}", "=", "7"]}
    t: {depends_on: db}
  runs:
    - {trace: db t}
    - {trace: answers t, status: {db: reused}, says: [saved]}

a dependency rebuilt by another run makes its dependents stale:
  scenes:
    db: {reuse: true}
    seed: {depends_on: db, reuse: true}
    t: {depends_on: seed}
    u: {depends_on: db}
  runs:
    - {trace: db seed t u}
    - {args: run s.yaml --scene u --fresh, trace: db u}
    - {trace: seed t u}

state on top of plain set-up needs a check:
  scenes:
    base:
    blind: {depends_on: base, reuse: true}
    checked: {depends_on: base, reuse: {check: answers}}
    answers:
    t: {depends_on: [blind, checked]}
  runs:
    - {trace: base blind checked t, stderr: [warning, blind]}
    - {trace: base blind answers t}

a listed before_all scene is kept, but neither a test nor an each-hook:
  execution: {before_all: [once], before_each: [each], main: [t]}
  scenes: {once: {reuse: true}, each: {reuse: true}, t: {reuse: true}}
  runs:
    - {trace: once each t}
    - {trace: each t}

passthrough ignores reuse:
  execution: {mode: passthrough, before_all: [db], main: [t]}
  scenes: {db: {reuse: true}, t: {}}
  runs:
    - {trace: db t}
    - {trace: db t}

kept state belongs to one file:
  scenarios:
    one: &kept {scenes: {db: {reuse: true, closed_by: drop}, drop: {}, t: {depends_on: db}}}
    two: *kept
  runs:
    - {args: run one.yaml, trace: db t}
    - {args: run ./one.yaml two.yaml, trace: t db t}
    - {args: cleanup one, trace: drop}
    - {args: run one.yaml two.yaml, trace: db t t}

a scene whose closer the plan runs anyway is not kept:
  execution: {main: [t], after_all: [drop]}
  scenes: {db: {reuse: true, closed_by: drop}, drop: {}, t: {depends_on: db}}
  runs:
    - {trace: db t drop, stderr: [warning]}
    - {trace: db t drop}

running a closer by hand spoils its kept state:
  scenes: {db: {reuse: true, closed_by: drop}, drop: {}, t: {depends_on: db}}
  runs:
    - {trace: db t}
    - {args: run s.yaml --scene drop, trace: drop}
    - {trace: db t}

a failed closer of stale state fails the run, which goes on:
  scenes: {db: {reuse: true, closed_by: drop}, drop: {run: test -e ok}, t: {depends_on: db}}
  runs:
    - {trace: db t}
    - {args: run s.yaml --fresh, trace: drop db t, status: {t: passed}, exit: 1}
    - {before: touch ok, args: cleanup, trace: drop drop}

a kept service outlives the run and goes on logging:
  scenes: &service
    server:
      start: |
        echo $$ > server.pid
        echo up
        until test -e speak; do sleep 0.05; done
        echo "LATER $password" | tr A-Z a-z
        exec sleep 60
      ready: {output: up}
      reuse: true
    t: {depends_on: server}
  runs:
    - {trace: server t, after: "touch speak && eventually grep -rq later .insdog"}
    - {trace: t, after: '! gone "$(cat server.pid)"'}
    - {args: cleanup, after: 'gone "$(cat server.pid)"'}

a kept service's log is still masked after the run:
  vars: {password: hunter2-tea}
  secrets: [password]
  scenes: *service
  runs:
    - trace: server t
      after: >-
        touch speak && eventually grep -rq later .insdog && ! grep -rq 'later hunter2' .insdog
    - {trace: t}
    - {args: cleanup, after: 'gone "$(cat server.pid)" && ! grep -rq hunter2-tea .insdog'}

a kept service that has died is started again:
  scenes: *service
  runs:
    - {trace: server t}
    - before: 'kill "$(cat server.pid)" && eventually gone "$(cat server.pid)"'
      trace: server t
      says: [service]

a stale service is stopped before the new one starts:
  scenes: *service
  runs:
    - {trace: server t, after: cp server.pid old.pid}
    - args: run s.yaml --fresh
      trace: server t
      after: 'gone "$(cat old.pid)" && ! gone "$(cat server.pid)"'

a scene selected alone is left up, and the next run takes it over:
  scenes:
    database: {run: echo 7, capture: {id: stdout}, reuse: true, closed_by: drop}
    drop: {run: test "$id" = 7}
    t: {depends_on: database, run: test "$id" = 7}
  runs:
    - {args: run s.yaml --scene database, trace: database}
    - {trace: t, status: {database: reused}}
    - {args: cleanup, trace: drop}

a kept scene that runs again is closed first:
  scenes: {db: {reuse: true, closed_by: drop}, drop: {}, t: {depends_on: db}}
  runs:
    - {trace: db t}
    - {args: run s.yaml --scene db, trace: drop db}
    - {args: run s.yaml --before-each db, trace: drop db t drop}
    - {args: cleanup, trace: ""}

state is closed when its scene loses reuse:
  scenes: {db: {reuse: true, closed_by: drop}, drop: {}, t: {depends_on: db}}
  runs:
    - {trace: db t}
    - {before: "sed -i /reuse:/d s.yaml", trace: drop db t drop}
    - {args: cleanup, trace: ""}

plan shows what would be reused, and runs nothing:
  files: {schema.sql: one}
  scenes:
    db: {reuse: {inputs: [schema.sql], check: answers}, closed_by: drop}
    answers:
    drop:
    t: {depends_on: db}
  runs:
    - {args: plan s.yaml, trace: "", says: [would be prepared], after: test ! -e .insdog}
    - {trace: db t}
    - {args: plan s.yaml, trace: "", says: [would be reused]}
    - before: echo two > schema.sql
      args: plan s.yaml
      trace: ""
      says: [would be prepared, schema.sql]
    - {before: printf one > schema.sql, trace: answers t}

a secret export is kept, stays masked, and goes with its state:
  secrets: [token]
  scenes:
    login: {run: echo HUNTER2-TEA | tr A-Z a-z, capture: {token: stdout}, reuse: true}
    t: {depends_on: login, run: 'echo "$token"; test "${#token}" = 11'}
  runs:
    - {trace: login t}
    - {args: run s.yaml -v, trace: t, hides: [hunter2-tea]}
    - {args: state --format json, says: [login], hides: [hunter2-tea]}
    - {args: cleanup, after: "! grep -rq hunter2-tea .insdog"}
