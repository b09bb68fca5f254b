# What kept state is built from: exports, programs and inputs. tests/unit/test_reuse.c has the
# forms that a command can take.
a named export counts although the check passes:
  scenes:
    version: {run: cat VERSION, capture: {number: stdout}}
    site: {depends_on: version, run: echo "$number" > site, reuse: {check: ping}}
    ping: {}
    t: {depends_on: site, run: cmp site VERSION}
  runs:
    - {before: echo 1 > VERSION}
    - {status: {site: reused}}
    - {args: plan s.yaml, says: [would be reused if its check passes and the exports]}
    - {before: echo 2 > VERSION, says: [exported variable 'number' changed]}
a chain's export counts, also behind the file's env:
  files:
    s.yaml: |
      env: {RELEASE: "v${number:-}"}
      scenes:
        version: {run: cat VERSION, capture: {number: stdout}}
        upload: {run: echo "$RELEASE" > site}
        site: {depends_on: version, prepared_by: [[upload]], run: test -e site, reuse: true,
               closed_by: remove}
        remove: {run: rm site}
        t: {depends_on: site}
  runs:
    - {before: echo 1 > VERSION}
    - {status: {site: reused}}
    - {before: echo 2 > VERSION, after: grep -q v2 site}
an export that is not named, or is left out of reuse.vars, is up to the check:
  scenes:
    server: {run: echo $$, capture: {port: stdout}}
    unnamed: {depends_on: server, reuse: {check: ping}}
    narrowed: {depends_on: server, run: echo "$port", reuse: {check: ping, vars: []}}
    ping: {}
    t: {depends_on: [unnamed, narrowed]}
  runs:
    - {}
    - {status: {unnamed: reused, narrowed: reused}}
only an unknown name in reuse.vars gets a warning:
  vars: {region: north}
  scenes:
    site: {reuse: {vars: [regoin, region, TRACE, env.OPTIONAL]}}
    t: {depends_on: site}
  says: ["'regoin' in reuse.vars of 'site'", "did you mean 'region'?"]
  hides: ["'region' in", TRACE, OPTIONAL]
a member's script and an sql file count:
  files:
    s.yaml: |
      scenes:
        fill: {run: sh fill.sh}
        db: {prepared_by: [[fill]], reuse: true}
        schema: {sql: {db: "sqlite:app.db", file: schema.sql}, reuse: true}
        t: {depends_on: [db, schema], run: date +%N > other.sql}
    fill.sh: "true"
    schema.sql: SELECT 1
  runs:
    - {}
    - {before: touch fill.sh, status: {db: reused, schema: reused}}
    - {args: plan s.yaml, before: echo ';' | tee -a fill.sh >> schema.sql,
       says: [file 'fill.sh' changed, file 'schema.sql' changed]}
    - {status: {db: passed, schema: passed}}
a program that the scene builds is taken as it was built:
  files:
    build.sh: echo "echo $(date +%N)" > server; chmod +x server
  scenes:
    app: {run: sh build.sh && ./server, reuse: true}
    t: {depends_on: app}
  runs:
    - {}
    - {status: {app: reused}}
    - {before: echo >> build.sh, status: {app: passed}}
    - {status: {app: reused}}
    - {before: sh build.sh, says: [file 'server' changed]}
a script that is edited while it runs is stale:
  files:
    seed.sh: test -e edited || { touch edited; echo >> seed.sh; }
  scenes:
    seed: {run: sh seed.sh, reuse: true}
    t: {depends_on: seed}
  runs:
    - {}
    - {says: [file 'seed.sh' changed]}
    - {status: {seed: reused}}
a path may come from the scene's own variables:
  files:
    s.yaml: |
      scenes:
        seed: {steps: [{let: {tools: bin}}, {run: sh $tools/seed.sh}], reuse: true}
        t: {depends_on: seed}
    bin/seed.sh: "true"
  runs:
    - {}
    - {status: {seed: reused}}
    - {before: echo >> bin/seed.sh, says: [file 'bin/seed.sh' changed]}
the plan does not take an input behind an export for a change:
  files: {one/seed.sh: "true"}
  scenes:
    pick: {run: echo one, capture: {dir: stdout}}
    seed: {depends_on: pick, run: sh one/seed.sh, reuse: {check: ping, inputs: ["${dir}"]}}
    ping: {}
    t: {depends_on: seed}
  runs:
    - {}
    - {args: plan s.yaml, says: [would be reused if]}
    - {status: {seed: reused}}
the store is no input under any name, but files beside it are:
  scenes:
    build: {reuse: {inputs: [links, state, "state/**/*.log", "state/*/*/*"]}}
    server: {helper: true, start: "echo $$ up; exec sleep 60", ready: {output: up}}
    t: {depends_on: [server, build]}
  runs:
    - {args: run s.yaml --state-dir state, before: mkdir links}
    - args: run s.yaml --state-dir state
      before: ln state/insdog.db links/hard; ln -s ../state/runs ../state/locks links
      status: {build: reused}
    - {args: run s.yaml --state-dir state, before: touch state/mine, says: [state/mine' is new]}
reading the store's files drops no lock:
  files:
    held.py: |
      import fcntl, sys
      for name in sys.argv[1:]:
          with open(f"state/{name}", "r+b") as file:
              try:
                  fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
              except OSError:
                  continue
          sys.exit(f"{name} is not locked")
    s.yaml: |
      execution: {main: [export, t]}
      scenes:
        export:
          matrix: {name: [locks, insdog.db, insdog.db-shm]}
          run: ln -f "state/$name" "$INSDOG_EXPORT"; ln "state/$name" "link-$name"
        build: {reuse: {inputs: [.]}}
        t: {depends_on: build, run: python3 held.py locks insdog.db insdog.db-shm && touch held}
  args: run s.yaml --state-dir state
  exit: 1
  after: test -e held
