a file that a step reads is hashed before the step goes on:
  plugins: [reader]
  files: {data: one}
  scenes:
    kept: {steps: [{read_then: {path: data, command: "test ! -e edit || mv edit data"}}], reuse: true}
    t: {depends_on: kept}
  runs:
    - {before: git init -q; git add data; echo two > edit}
    - {status: {kept: passed}, says: [data]}
    - {status: {kept: reused}}

a variable that a plugin looks up counts:
  plugins: [reader]
  scenes:
    kept: {steps: [{read_then: {path: data, command: "true"}}], reuse: true}
    t: {depends_on: kept}
  runs:
    - {}
    - {status: {kept: reused}}
    - {args: run s.yaml --var looked_up=1, status: {kept: passed}, says: [looked_up]}

a file that was looked for counts once it is there:
  scenes:
    kept: {steps: [{file: {exists: local.conf}, capture: {there: exists}, expect: {exists: {exists: true}}}], reuse: true}
    t: {depends_on: kept}
  runs:
    - {}
    - {status: {kept: reused}}
    - {before: touch local.conf, status: {kept: passed}, says: [local.conf]}

a SQLite database counts if it is only read, even through ATTACH:
  files:
    add.py: |
      import sqlite3, sys
      sqlite3.connect(sys.argv[1]).executescript("CREATE TABLE IF NOT EXISTS t (x); INSERT INTO t VALUES (1)")
  scenes:
    kept:
      steps:
        - sql:
            db: sqlite:own.db
            query: ATTACH ? AS given; INSERT INTO main.t SELECT * FROM given.t
            params: [given.db]
      reuse: true
    t: {depends_on: kept}
  runs:
    - {before: python3 add.py given.db; python3 add.py own.db}
    - {before: python3 add.py own.db, status: {kept: reused}}
    - {before: python3 add.py given.db, status: {kept: passed}, says: [given.db]}
