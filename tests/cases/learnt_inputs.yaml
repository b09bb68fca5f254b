what children read and run counts, and nothing else:
  files: {seed.sh: 'cat "data/$(cat which)" > out; "./$(echo tool)"', which: one, data/one: "1", data/two: "2"}
  scenes: {db: {run: sh seed.sh, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {before: cp /bin/true tool, trace: db t}
    - {before: echo 22 > data/two; touch unrelated, trace: t}
    - {args: state -v, says: [data/one, which, tool], hides: [data/two, insdog.db]}
    - {args: state --format json, says: [learnt_inputs, data/one]}
    - {args: plan, says: [would be reused]}
    - {before: echo 11 > data/one, args: plan, says: ["learnt input 'data/one' changed"]}
    - {trace: db t}
    - {before: echo >> tool, trace: db t, says: ["'tool' changed"]}

chain members, called scenes and services are seen:
  files: {a: "1", b: "1", c: "1"}
  scenes:
    member: {run: cat a > made}
    callee: {run: cat b}
    db:
      prepared_by: member
      steps: [{run: test -e made}, {call: callee}, {start: cat c; echo up; sleep 60, ready: {output: up}}]
      reuse: {learn_inputs: true}
    t: {depends_on: db}
  runs:
    - {status: {db: passed}}
    - {args: state -v, says: ["    a\n    b\n    c\n"]}
    - {args: cleanup}

listed folders, links and missing files count:
  files: {m/1.sql: "1", v1/x: "1", v2/x: "2"}
  scenes:
    db: {run: "cat m/*.sql now/x; test ! -e local.conf || cat local.conf", reuse: {learn_inputs: true}}
    t: {depends_on: db}
  runs:
    - {before: ln -s v1 now, trace: db t}
    - {trace: t}
    - {before: touch m/2.sql, trace: db t, says: ["'m/' has other entries"]}
    - {before: ln -sfn v2 now, trace: db t, says: ["'now' changed"]}
    - {before: echo 3 > v2/x, trace: db t}
    - {before: touch local.conf, trace: db t, says: ["'local.conf' is new"]}
    - {trace: t}

tests may write what set-up made:
  files: {schema: "1"}
  scenes:
    db: {run: cat schema >> data; cat data; echo >> data, reuse: {learn_inputs: true}}
    t: {depends_on: db, run: echo row >> data}
  runs: [{trace: db t}, {trace: t}, {before: echo 2 > schema, trace: db t}, {trace: t}]

a file that changes after it was read is not unchanged:
  files: {count: "1"}
  scenes: {db: {run: cat count; echo 2 >> count, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs: [{trace: db t}, {trace: db t, says: [changed while the scene ran]}, {trace: db t}]

a file that changes before it is read stays an input:
  files: {conf: "1", once: ""}
  scenes:
    db: {run: "if rm once; then echo 2 > conf; fi; cat conf", reuse: {learn_inputs: true}}
    t: {depends_on: db}
  runs: [{trace: db t}, {trace: t}, {before: echo 3 > conf, trace: db t}]

a file that joins a listed folder during the build is noticed:
  files: {m/1.sql: "1"}
  scenes: {db: {run: cat m/*.sql; touch m/2.sql, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs: [{trace: db t}, {trace: db t, says: [m/2.sql]}]

another slot's file is not taken for the scene's own:
  scenes:
    other: {run: "sleep 0.1; test -e conf || echo 1 > conf", helper: true}
    db: {run: "sleep 0.3; cat conf", reuse: {learn_inputs: true}}
    t: {depends_on: [other, db]}
  runs:
    - {args: run -j2 s.yaml, at_once: {other|db: 1}}
    - {args: state -v, says: ["    conf"]}

past the watch limit nothing is kept, and dependents are not reused:
  files: {a/b/c: "1"}
  scenes:
    db: {run: cat a/b/c, reuse: {learn_inputs: true}, closed_by: drop}
    drop: {}
    rows: {depends_on: db, reuse: true}
    t: {depends_on: rows}
  script: |
    export INSDOG_LEARN_WATCHES=2
    "$INSDOG" run s.yaml 2> warnings
    grep -q "'db' is not kept.*limit" warnings
    "$INSDOG" run s.yaml
    test "$(xargs < "$TRACE")" = "db rows t drop db rows t drop"

a link out of the project is followed, also by a plugin's step:
  files:
    p/.git/HEAD: ""
    p/s.yaml: |
      scenes:
        db: {steps: [{run: cat folder/a}, {file: {read: link}}], reuse: {learn_inputs: true}}
        t: {depends_on: db, run: "true"}
    far/a: "1"
    b: "1"
  runs:
    - {before: ln -s ../far p/folder; ln -s ../b p/link, args: run p/s.yaml, status: {db: passed}}
    - {args: run p/s.yaml, status: {db: reused}}
    - {before: echo 2 > far/a, args: run p/s.yaml, says: ["far/a' changed"]}
    - {before: echo 2 > b, args: run p/s.yaml, says: ["b' changed"]}

a scene outside the project is not kept:
  files:
    p/.git/HEAD: ""
    p/s.yaml: "{include: [../lib/db.yaml], scenes: {t: {depends_on: db, run: 'true'}}}"
    lib/db.yaml: "scenes: {db: {run: 'true', reuse: {learn_inputs: true}}}"
  runs: [{args: run p/s.yaml, stderr: [outside the project]}, {args: state, says: [No state is kept]}]

many reads do not overflow the queue:
  files: {a: "1\n", b: "1\n"}
  scenes:
    db: {run: "for i in $(seq 6000); do read x < a; read x < b; done", reuse: {learn_inputs: true}}
    t: {depends_on: db}
  runs: [{trace: db t}, {trace: t}]

after an overflow nothing is kept:
  files: {a: "1\n"}
  scenes:
    db:
      run: |
        kill -STOP $PPID
        for i in $(seq $(cat /proc/sys/fs/inotify/max_queued_events)); do read x < a; done
        kill -CONT $PPID
      reuse: {learn_inputs: true}
    t: {depends_on: db}
  runs: [{stderr: [events were lost]}, {args: state, says: [No state is kept]}]
