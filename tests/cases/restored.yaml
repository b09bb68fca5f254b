# Stores that come out of an archive or from another machine, and projects that leave their store.
a restored store reuses nothing, and only its old closers may fail:
  files: &project
    p/s.yaml: |
      scenes:
        database: {reuse: true, run: mkdir ../db, closed_by: drop}
        drop: {run: rmdir ../db}
        t: {depends_on: database, run: test -d ../db}
    p/.git/HEAD: ""
    # Runs the program in a folder, with the store that it finds there.
    in: 'cd "$1"; shift; unset INSDOG_STATE_DIR; exec "$INSDOG" "$@"'
    restore: tar cf cache.tar p; rm -r p; tar xf cache.tar
    sql: |
      /usr/bin/python3 -c 'import sqlite3, sys
      with sqlite3.connect("p/.insdog/insdog.db") as store: store.execute(sys.argv[1])' "$1"
  args: --version
  after: |
    set -ex; sh in p run; sh restore; rmdir db
    sh in p run > out 2>&1; grep 'note.*restored from a copy' out; grep "warning.*'drop' could not" out
    sh in p run -v > out 2>&1; grep reused out; ! grep restored out || exit 1
    rmdir db; ! sh in p cleanup || exit 1
failed closers do not pile up in a cache:
  files: *project
  args: --version
  after: |
    set -ex; sh in p run
    for job in 1 2 3; do sh restore; rmdir db; sh in p run; done
    test "$(sh in p state --format json | grep -o '"failed"' | wc -l)" = 1
    sh in p cleanup; test ! -e db
a restored store closes the service and the folder that are still there:
  files:
    <<: *project
    p/s.yaml: |
      scenes:
        server:
          reuse: true
          steps: [{temp_dir: dir}, {run: echo "$dir" > ../dir}, {start: echo $$ > ../pid; exec sleep 100}]
        t: {depends_on: server, run: 'until [ -s ../pid ]; do sleep 0.05; done'}
  args: --version
  after: |
    set -ex; sh in p run; pid=$(cat pid); dir=$(cat dir); sh restore; sh in p run
    test ! -e "$dir"; ! grep -q sleep /proc/$pid/cmdline || exit 1; sh in p cleanup
another machine reuses nothing, but a remount and a machine with no id do:
  files: *project
  args: --version
  after: |
    set -ex; sh in p run
    sh sql "UPDATE location SET machine = NULL, inode = iif(birth, '1', inode)"
    sh in p run -v | grep 'reused .*database'
    test -s /etc/machine-id || exit 0
    sh sql "UPDATE location SET machine = 'other'"; rmdir db
    sh in p run > out 2>&1; grep 'another machine' out; test -d db
a project that leaves its named store is closed from its new place:
  files: &named
    <<: *project
    p/s.yaml: &own |
      scenes:
        database: {reuse: true, run: mkdir db; echo "$PWD/db", capture: {path: stdout}, closed_by: drop}
        drop: {run: rmdir "$path"}
        t: {depends_on: database, run: test -d "$path"}
    other/s.yaml: *own
    other/.git/HEAD: ""
  args: --version
  after: |
    set -ex; store="--state-dir=$PWD/store"; sh in p run "$store"; sh in other run "$store"; mv p q
    sh in q run "$store" > out 2>&1; grep 'the project has moved' out; ! grep warning out || exit 1
    sh in other run -v "$store" | grep 'reused .*database'
    mv q r; "$INSDOG" run r/s.yaml "$store" 2>&1 | grep 'the project has moved'
    mv r s; sh in s cleanup "$store"; test ! -e s/db
neither a known checkout nor an unrelated project is where a deleted project went:
  files:
    <<: *named
    new/s.yaml: "scenes: {t: {run: 'true'}}"
    new/.git/HEAD: ""
  args: --version
  after: |
    set -ex; store="--state-dir=$PWD/store"; sh in p run "$store"; sh in other run "$store"; rm -r p
    sh in new state "$store" 2> out; sh in other state "$store" 2>> out; ! grep moved out || exit 1
