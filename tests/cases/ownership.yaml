# Who owns open state: moved and copied projects, shared state by file, and the warnings at load.
# Folders stand for what is open.
a moved project closes its state from the new place:
  files: &project
    p/s.yaml: |
      scenes:
        database:
          reuse: true
          run: mkdir db; echo "$PWD/db"
          capture: {path: stdout}
          closed_by: drop
        drop: {run: rmdir "$path"}
        t: {depends_on: database, run: test -d "$path"; test ! -e broken}
    p/.git/HEAD: ""
    # Runs the program in a folder, with the store that it finds there.
    in: 'cd "$1"; shift; unset INSDOG_STATE_DIR; exec "$INSDOG" "$@"'
  args: --version
  after: |
    set -ex; sh in p run; mv p q
    sh in q plan > out 2>&1; grep -q 'would be prepared: the project has moved' out
    sh in q state --format json > out; grep -q "$PWD/q/s.yaml" out
    sh in q run; sh in q run -v > out 2>&1; grep -q reused out; ! grep moved out || exit 1
    sh in q cleanup; test ! -e q/db
a copy whose original is then removed has moved:
  files: *project
  args: --version
  after: set -ex; sh in p run; cp -a p q; rm -rf p; sh in q cleanup; test ! -e q/db
a new project at the old place is no original:
  files: *project
  args: --version
  after: |
    set -ex; sh in p run; mv p q; mkdir -p p/.git; cp q/s.yaml p; sh in p run
    sh in q cleanup; test ! -e q/db; test -d p/db
a link at the old place is no original:
  files: *project
  args: --version
  after: set -ex; sh in p run; mv p q; ln -s q p; sh in p cleanup; test ! -e q/db
a copy forgets, says so once, and keeps its history:
  files: *project
  args: --version
  after: |
    set -ex; touch p/broken; sh in p run || true; cp -a p q
    sh in q cleanup --dry-run > out 2>&1; grep -q 'is a copy of' out; grep -q 'Nothing to clean' out
    sh in q cleanup 2> out; test ! -s out; test -d p/db; test -d q/db
    sh in q plan --rerun-failed; sh in p cleanup; test ! -e p/db
a copy made of hard links is refused:
  files: *project
  args: --version
  after: |
    set -ex; sh in p run; cp -al p q; ! sh in q cleanup 2> out || exit 1; grep -q 'is a link' out
    sh in p cleanup; test ! -e p/db
a shard's store moves and is copied with its project:
  files: *project
  args: --version
  after: |
    set -ex; sh in p run --shard 1/1 --state-dir .insdog/shard-1; mv p q
    sh in q state 2> out; grep -q 'the project has moved' out
    cp -a q r; sh in r state 2> out; grep -q 'is a copy of' out
    sh in q cleanup --state-dir .insdog/shard-1; test ! -e q/db; test -d r/db
a store that moved without its project keeps its state:
  files: *project
  args: --version
  after: |
    set -ex; sh in p run; mkdir away; mv p/.insdog away
    sh in p run -v --state-dir ../away/.insdog > out 2>&1
    grep -q 'the store has moved' out; grep -q reused out
    sh in p cleanup --state-dir ../away/.insdog; test ! -e p/db
what stayed beside a moved project keeps its path:
  files:
    <<: *project
    p/s.yaml: |
      scenes:
        database:
          reuse: true
          run: mkdir ../p2; cd ../p2; pwd
          capture: {path: stdout}
          closed_by: drop
        drop: {run: rmdir "$path"}
        t: {depends_on: database}
  args: --version
  after: |
    set -ex; sh in p run; mkdir old; mv p old; sh in old/p cleanup; test ! -e p2
a new path does not become words of a command:
  files: *project
  args: --version
  after: |
    set -ex; sed -i "s|rmdir \"\$path\"|rm -rf $PWD/p/db|" p/s.yaml; sh in p run
    mkdir my; mv p 'my shop'; sh in 'my shop' cleanup; test -d my
neither a copy nor a move disturbs a live run:
  files:
    <<: *project
    p/s.yaml: |
      scenes:
        server: {start: 'echo $$ > ../server; echo up; exec sleep 60', ready: {output: up}, helper: true}
        t: {depends_on: server, run: 'touch ../begun; until [ -e ../go ]; do sleep 0.05; done'}
  args: --version
  after: |
    set -ex; sh in p run & eventually test -e begun
    cp -a p copy; sh in copy cleanup; sh in copy history > out; ! grep killed out || exit 1
    mv p q; sh in q state > out; grep -q 'live run' out
    ! sh in q run 2> out || exit 1; grep -q 'moved under a live run' out
    ! gone "$(cat server)" || exit 1; touch go; wait $!; sh in q run

state and cleanup cover the shared state that a file includes:
  scenarios:
    common:
      scenes:
        app: {scope: run, reuse: true, depends_on: database}
        database: {reuse: true, run: mkdir db, closed_by: drop}
        drop: {run: rmdir db}
    a: {include: common.yaml, scenes: {t: {depends_on: app}}}
    b: {scenes: {cache: {reuse: true}, t: {depends_on: cache}}}
  runs:
    - {args: run a.yaml b.yaml}
    - {args: state a.yaml, says: [common/database, common/app], hides: [cache]}
    - {args: state b.yaml, says: [cache], hides: [database]}
    - {args: cleanup a.yaml, trace: drop}
    - {args: state, says: [cache], hides: [database]}
a file that does not load or is gone selects by its path:
  scenes: {cache: {reuse: true}, t: {depends_on: cache}}
  runs:
    - {}
    - {args: state s.yaml, before: "echo 'scenes: [' > s.yaml", says: [s/cache, does not load]}
    - {args: state s.yaml, before: rm s.yaml, says: [s/cache], hides: [does not load]}

a scene that is shared for one scenario and not for another:
  scenarios:
    common: {scenes: {database: {run: "true"}}}
    a: {include: common.yaml, scenes: {app: {scope: run, depends_on: database}, t: {depends_on: app}}}
    b: {include: common.yaml, scenes: {t: {depends_on: database}}}
    c: {include: common.yaml, scenes: {t: {}}}
  runs:
    - {args: check a.yaml b.yaml, says: ["common.yaml:", "'database' is shared in the scenario 'a'"]}
    - {args: check b.yaml a.yaml, says: ["but 'b' runs its own"]}
    - {args: check a.yaml c.yaml, hides: [warning]}
an includer's variable that a shared scene cannot see:
  files:
    common.yaml: |
      vars: {host: local, url: "http://${host}", size: 1}
      scenes:
        app: {scope: run, run: echo "$url $size", capture: {id: stdout}, closed_by: stop}
        stop: {run: echo "$id $signal"}
    a.yaml: "{include: common.yaml, vars: {host: far, signal: 9}, scenes: {t: {depends_on: app}}}"
    b.yaml: "{include: common.yaml, vars: {size: 1, id: 2, hostname: 3}, scenes: {t: {depends_on: app}}}"
  runs:
    - {args: check a.yaml, says: ["a.yaml:1:31: warning: the shared scene 'app' names 'host'", "'signal'"]}
    - {args: check b.yaml, hides: [warning]}
an included scene that several scenarios each keep:
  scenarios:
    common:
      scenes:
        plain: {reuse: true, run: "true"}
        folder: {reuse: true, temp_dir: work}
        in_folder: {reuse: true, depends_on: folder, run: "true"}
        port: {reuse: true, free_port: port}
        shared: {scope: run, reuse: true, temp_dir: all}
        in_shared: {reuse: true, depends_on: shared, run: "true"}
        unused: {reuse: true, run: "true"}
    a: &keeper {include: common.yaml, scenes: {t: {depends_on: [plain, in_folder, port, in_shared]}}}
    b: *keeper
  runs:
    - args: check a.yaml b.yaml
      says: ["'a' and 'b' each keep their own 'plain'", "own 'in_shared'", "scope: run"]
      hides: ["own 'folder'", "own 'in_folder'", "own 'port'", "own 'shared'", "own 'unused'"]
    - {args: check a.yaml common.yaml, hides: [warning]}
a flat prepared_by:
  files:
    flat.yaml: "scenes: {a: , b: , t: {prepared_by: [a, b]}}"
    text.yaml: "scenes: {a: , b: , t: {prepared_by: 'a, b'}}"
    sound.yaml: "scenes: {a: , b: , t: {prepared_by: [[a], [b]]}, u: {prepared_by: [a, [a, b]]}, v: {prepared_by: [a]}}"
  runs:
    - {args: check flat.yaml, says: ["flat.yaml:1:37: warning", "[[a, b]]", "[[a], [b]]"]}
    - {args: check text.yaml, says: ["[[a, b]]"]}
    - {args: check sound.yaml, hides: [warning]}
a fixture whose set-up or clean-up is misspelt:
  files:
    up.yaml: "scenes: {up: {fixtures_setup: db}, down: {fixtures_cleanup: DB}, t: {fixtures_required: DB}}"
    down.yaml: "scenes: {up: {fixtures_setup: cache}, down: {fixtures_cleanup: cahce}, t: {fixtures_required: cache}}"
    sound.yaml: "scenes: {up: {fixtures_setup: [db1, mail]}, down: {fixtures_cleanup: [db1, db2]}, t: {fixtures_required: db2}}"
  runs:
    - {args: check up.yaml, says: ["up.yaml:1:31: warning", "none sets up 'DB'"]}
    - {args: check down.yaml, says: ["none cleans up 'cache'"]}
    - {args: check sound.yaml, hides: [warning]}
