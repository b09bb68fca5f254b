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

make's sources count in a tree that was already built:
  files: {p/Makefile: "out: source\n\tcp source out\n", p/source: "1", p/other: "1"}
  scenes: {db: {run: make -C p, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {before: touch -d 2001-01-01 p/source; make -C p, trace: db t}
    - {before: echo 2 > p/other; touch -d 2002-01-01 p/source, trace: t}
    - {before: touch -d 2003-01-01 p/out; echo 2 > p/source, trace: db t, says: ["'p/source' changed"]}
    - {before: grep -q 2 p/out, trace: t}

ninja's sources count in a tree that was already built:
  files:
    build.ninja: "rule copy\n  command = cp $in $out\nbuild out: copy source\n"
    source: "1"
  scenes: {db: {run: ninja, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {before: ninja, trace: db t}
    - {trace: t}
    - {before: echo 2 > source, trace: db t, says: ["'source' changed"]}

what ninja made stays its own through a build with nothing to do:
  files:
    build.ninja: "rule copy\n  command = cp $in $out\nbuild out: copy source\n"
    source: "1"
    note: "1"
  scenes: {db: {run: cat note; ninja, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {trace: db t}
    - {before: echo 2 > note, trace: db t}
    - {before: echo 2 > source, trace: db t}
    - {trace: t}

a module that Python takes from its byte-code cache counts:
  files: {lib/seed.py: import rows, lib/rows.py: "count = 1"}
  scenes: {db: {run: python3 lib/seed.py, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {before: python3 -m compileall lib/rows.py, trace: db t}
    - {trace: t}
    - {before: echo 'count = 22' > lib/rows.py, trace: db t, says: ["'lib/rows.py' changed"]}

a static program is seen, with a name that no text holds:
  files:
    look.c: |
      #include <unistd.h>
      int main(void) { return !access("lo" "cal", F_OK) && 0; }
  scenes: {db: {run: ./look, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {before: cc -static -o look look.c, trace: db t}
    - {trace: t}
    - {before: touch local, trace: db t, says: ["'local' is new"]}

a script's interpreter counts:
  files: {seed: "#!./shell\n"}
  scenes: {db: {run: ./seed, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {before: cp /bin/sh shell; chmod +x seed, trace: db t}
    - {before: echo >> shell, trace: db t, says: ["'shell' changed"]}

LeakSanitizer gives the verdicts that it gives unobserved:
  files:
    leak.c: |
      #include <stdlib.h>
      int main(int count, char **words) {
          for (int i = 1; i < count * 9 - 8; i++) words[0] = malloc(8);
          return 0;
      }
  scenes:
    db:
      run: ./leak; if ./leak much 2> report; then exit 1; fi; grep 'detected memory leaks' report
      env: {ASAN_OPTIONS: detect_leaks=1}
      reuse: {learn_inputs: true}
    t: {depends_on: db}
  runs: [{before: cc -fsanitize=address -o leak leak.c, trace: db t}, {trace: t}]

the end of a background job does not hide a file from the shell:
  files: {a: "1"}
  scenes:
    db: {run: "for i in $(seq 500); do : & test -e a; test -e a; done; wait", reuse: {learn_inputs: true}}
    t: {depends_on: db}
  runs: [{trace: db t}, {trace: t}]

someone else's write during the build is not the scene's:
  files: {conf: "1", m/a: "1"}
  scenes:
    db:
      run: cat conf; ls m; test -e extra || true; if test -p ask; then echo > ask; cat answer; fi
      reuse: {learn_inputs: true}
    t: {depends_on: db}
  script: |
    for change in 'conf' 'extra' 'm/b'; do
      mkfifo ask answer
      (cat ask; echo 2 > "$change"; echo > answer) &
      "$INSDOG" run --fresh s.yaml
      wait
      "$INSDOG" plan s.yaml | grep "'$change' changed while the scene ran"
      rm ask answer
    done

a daemon outlives the run and its death, and the keeper ends with the daemon:
  files:
    a: "content\n"
    daemon: "cat ask; cat a > answer"
    s.yaml: |
      scenes:
        db:
          run: |
            env -u INSDOG_STEP_ID setsid sh -c 'echo > up; exec sh daemon' < /dev/null > /dev/null 2>&1 &
            cat up
            for child in $(cat /proc/$PPID/task/$PPID/children); do
              if grep -qa internal-keeper /proc/$child/cmdline; then echo $child > keeper; fi
            done
            $END
          reuse: {learn_inputs: true}
        t: {depends_on: db, run: "true"}
  script: |
    mkfifo up ask answer
    for end in true 'eval kill -9 $PPID'; do
      rm -f keeper
      END=$end "$INSDOG" run --fresh s.yaml || test $? = 137
      keeper=$(cat keeper)
      echo > ask
      test "$(cat answer)" = content
      while grep -qa internal-keeper "/proc/$keeper/cmdline"; do sleep 0.05; done
    done

within another observation the scene runs, and nothing is kept:
  files:
    inner/.git/HEAD: ""
    inner/s.yaml: |
      scenes:
        db: {run: cat a, reuse: {learn_inputs: true}}
        t: {depends_on: db, run: "true"}
    inner/a: "1"
  scenes:
    outer:
      run: |
        cd inner
        "$INSDOG" run --state-dir .insdog s.yaml 2> warnings
        grep "'db' is not kept.*itself being observed" warnings
      reuse: {learn_inputs: true}
    t: {depends_on: outer}
  runs: [{trace: outer t}, {args: state -v, says: [inner/a]}]

a program that uses io_uring runs, and nothing is kept:
  files:
    ring.c: |
      #include <sys/syscall.h>
      #include <unistd.h>
      int main(void) { char options[120] = {0}; syscall(SYS_io_uring_setup, 1, options); }
  scenes: {db: {run: ./ring, reuse: {learn_inputs: true}}, t: {depends_on: db}}
  runs:
    - {before: cc -o ring ring.c, trace: db t, stderr: [ring uses io_uring]}
    - {args: state, says: [No state is kept]}

an ignored file is not learnt, and neither is a database that tests write to:
  files: {a: "1", notes: "1"}
  scenes:
    db: {run: 'cat a $(echo no)tes $(echo da)ta', reuse: {learn_inputs: true, ignore: [notes]}}
    t: {depends_on: db, run: echo row >> data}
  runs:
    - {before: head -c 8 /dev/zero > data, trace: db t}
    - {before: echo 2 > notes, trace: t}
    - {before: echo 2 > a, trace: db t}
