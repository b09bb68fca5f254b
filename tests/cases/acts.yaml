let keeps types and spellings, and a value may name an earlier one:
  files:
    s.yaml: |
      vars: {key: chosen}
      scenes:
        t:
          steps:
            - let: {id: 007, user: {id: "${id}", tags: [a]}, tag: "${user.tags[0]}", "${key}": 1.10}
            - let: {id: "${id}8", text: "$${id}"}
            - run: echo "$id $user $tag $chosen $text"
              expect: {stdout: '0078 {"id":"007","tags":["a"]} a 1.10 $${id}'}

let exports as a capture does, and has its values as results:
  scenes:
    a: {let: {url: "http://host:81/"}, capture: {port: {from: url, regex: ':(\d+)'}}}
    b: {depends_on: a, assert: {port: 81, url: {contains: host}}}
    stranger: {assert: {url: {exists: false}}}

let masks a secret that it sets:
  secrets: [word]
  scenes: {t: {steps: [{let: {word: hunter22}}, {run: echo "$word"}]}}
  args: run s.yaml -v
  says: ["***"]
  hides: [hunter22]

let fails on an undefined variable or an impossible name:
  scenes: {t: {let: {a: "${nothing}"}}, u: {let: {a=b: 1}}}
  exit: 1
  status: {t: failed, u: failed}
  says: ["undefined variable 'nothing'", "'a=b' cannot be a variable's name"]

assert takes the paths of templates and the matchers of expect:
  vars: {n: 5, limit: 9, i: 1, user: {name: ann, tags: [a, b]}, a.b: dotted, body: not json}
  environment: {COLOUR: red}
  scenes:
    t:
      assert:
        n: {gt: 4, lt: "${limit}", one_of: [5, 6]}
        user.name: {matches: ^a}
        user.tags: {length: 2, contains: a}
        user.tags[${i}]: b
        user.age: {exists: false}
        a.b: dotted
        json: {exists: false}
        env.COLOUR: red

a failed assert shows its line and both values:
  files:
    s.yaml: |
      vars: {count: 5}
      scenes:
        t:
          assert:
            count: {gt: 7}
        typo: {assert: {cuont: {not: 1}}}
        no_path: {assert: {"count[": {exists: false}}}
  exit: 1
  status: {t: failed, typo: failed, no_path: failed}
  says: ["s.yaml:5: count: expected greater than 7, got 5",
         "undefined variable 'cuont'; did you mean 'count'?"]

expect_failure covers a false assertion, but not an undefined variable:
  vars: {n: 5}
  scenes:
    is_false: {assert: {n: 6}, expect_failure: true}
    is_absent: {assert: {m: {exists: true}}, expect_failure: true}
    undefined_key: {assert: {m: 6}, expect_failure: true}
    undefined_value: {assert: {n: "${m}"}, expect_failure: true}
  exit: 1
  status: {is_false: passed, is_absent: passed, undefined_key: failed, undefined_value: failed}

sleep waits at least that long:
  vars: {pause: 100ms}
  scenes:
    t:
      steps:
        - {run: date +%s%3N, capture: {began: stdout}}
        - sleep: 0.1
        - sleep: {for: "${pause}"}
        - sleep: 0
        - run: test $(($(date +%s%3N) - began)) -ge 200

sleep yields to a timeout and to a signal:
  scenes:
    t: {sleep: 1h, timeout: 300ms}
    u: {steps: [{run: '(while kill -0 $$; do sleep 0.01; done; kill -TERM "$(cat pid)") &'}, {sleep: 1h}]}
  exit: 143
  says: [timed out after 300ms, interrupted by SIGTERM]

file writes, appends and reads, beside its scenario:
  files:
    sub/s.yaml: |
      scenes:
        t:
          steps:
            - file: {write: a/b/notes, content: old and long}
            - file: {write: a/b/notes, content: "one\n"}
            - {file: {write: a/b/notes, content: 007, append: true}, expect: {size: 7}}
            - {file: {read: a/b/notes}, expect: {content: "one\n007"}, capture: {notes: content}}
            - assert: {notes: {length: 7}}
            - file: {write: data.json, content: {ids: [1, "2"]}}
            - file: {read: data.json}
              expect: {"json.ids[1]": "2"}
            - {file: {write: empty}, expect: {size: 0}}
  args: run sub/s.yaml
  after: test "$(cat sub/data.json)" = '{"ids":[1,"2"]}'

file copies any bytes:
  before: printf 'a\0\377b' > in
  scenes:
    t:
      steps:
        - {file: {read: in}, capture: {bytes: content}}
        - file: {write: out, content: "${bytes}"}
  after: cmp in out

a missing file fails unless that is expected:
  scenes:
    there: {file: {exists: s.yaml}}
    missing: {file: {exists: nothing}}
    expected: {file: {exists: s.yaml/below}, expect: {exists: false}}
    unwanted: {file: {exists: s.yaml}, expect: {exists: false}}
    skips: {file: {exists: nothing}, skip_if: {exists: false}}
  exit: 1
  status: {there: passed, missing: failed, expected: passed, unwanted: failed, skips: skipped}
  says: ["'nothing' does not exist"]

file says why it cannot, and harms nothing:
  files: {precious: text}
  vars: {list: [a]}
  scenes:
    a: {file: {read: nothing}}
    b: {file: {read: .}}
    c: {file: {write: precious/below}}
    d: {file: {write: precious, append: maybe}}
    e: {file: {read: precious, content: text}}
    f: {file: {write: "${list}"}}
  exit: 1
  says: ["cannot read 'nothing': No such file", "cannot read '.': Is a directory",
         "cannot write 'precious/below': Not a directory", "'maybe' is neither true nor false",
         "'content' and 'append' go with 'write'", is not a path, 6 failed]
  after: test "$(cat precious)" = text

only the start of a huge file can be matched:
  before: printf start > huge; truncate -s 17M huge
  scenes:
    start: {file: {read: huge}, expect: {content: {contains: start}, size: 17825792}}
    whole: {file: {read: huge}, expect: {content: {contains: end}}}
  exit: 1
  status: {start: passed, whole: failed}
  says: [16 MiB]

temp_dir and free_port take several spellings:
  files:
    s.yaml: |
      scenes:
        t:
          steps:
            - temp_dir: a
            - tempDir: {as: b}
            - {temp_dir: , capture: {c: path}}
            - {temp_dir: {}, capture: {d: path}}
            - {temp_dir: true, capture: {e: path}}
            - run: rmdir "$a" "$b" "$c" "$d" "$e"
            - free_port: p
            - free-port: {as: q}
            - {free_port: true, capture: {r: port}}
            - assert: {p: {gt: 1023}, q: {not: "${p}"}, r: {le: 65535}, "true": {exists: false}}
  hides: [warning]

a wrong spelling is refused with the right one:
  files:
    s.yaml: |
      scenes:
        a: {let: x=1}
        b: {let: [{x: 1}]}
        c: {assert: "${x} == 1"}
        d: {assert: {"${x}": 1}}
        e: {assert: {}}
        f: {assert: {x: {gt: 1, les: 2}}}
        g: {assert: {x: {matches: "("}}}
        h: {assert: {x: {gte: 1}}}
        i: {sleep: 1 second}
        j: {sleep: {seconds: 1}}
        k: {sleep: }
        l: {file: notes.txt}
        m: {file: write}
        n: {file: {path: x, write: text}}
        o: {file: {write: {path: x, content: y}}}
        p: {file: {append: x, content: y}}
        q: {file: {read: x, write: y}}
        r: {file: {write: x, contents: y}}
        s: {file: {read: x}, expect: {stdout: y}}
        t: {temp_dir: ./work}
        u: {temp_dir: {name: x}}
        v: {free_port: 8080}
        w: {free_port: [p, q]}
        x: {tmp_dir: x}
  exit: 2
  stderr:
    - "s.yaml:2:12: note: 'let' is written as in:\n    let: {user: ann"
    - "s.yaml:3:12: note: 'let'"
    - "s.yaml:4:15: note: 'assert' is written as in:\n    assert: {user: ann"
    - "s.yaml:5:16: error: a key of 'assert' is a variable's name, without ${...}"
    - "s.yaml:6:7: error: 'assert' is empty"
    - "unknown key 'les' in a mapping of matchers; did you mean 'le'?"
    - invalid regular expression
    - "'gte' is not a matcher, so this mapping is compared as data; did you mean 'ge'?"
    - "'sleep' must be a duration such as 500ms, 30s or 1h30m, not '1 second'"
    - "s.yaml:11:15: note: 'sleep' is written as in:\n    sleep: 500ms"
    - "s.yaml:12:7: note: 'sleep'"
    - "s.yaml:13:13: note: 'file' is written as in:\n    file: {write: notes.txt, content: hello"
    - "s.yaml:14:13: error: 'write' needs a value"
    - "s.yaml:15:14: note: 'file'"
    - "'write' must be text, not a mapping"
    - "'file' needs one of: write, read, exists"
    - "'file' takes 'write' or 'read', not both"
    - "did you mean 'content'?"
    - "unknown result 'stdout': 'file' has content"
    - "'temp_dir' must be the name of a variable to set, not './work'"
    - "s.yaml:22:18: note: 'temp_dir' is written as in:\n    temp_dir: {as: folder}"
    - "s.yaml:23:18: note: 'free_port' is written as in:\n    free_port: {as: port}"
    - "s.yaml:24:18: note: 'free_port'"
    - "did you mean 'temp_dir'?"

the examples that errors show are right:
  args: plugins built-in
  after: |
    { echo 'scenes: {t: {steps: ['; sed -n 's/^ *example: \(.*\)/\1,/p' output; echo ']}}'; } > s.yaml
    test "$(wc -l < s.yaml)" -gt 7 && "$INSDOG" check s.yaml

a test's folder is private, lasts for its dependents, and then goes with all in it:
  files: {precious/file: text}
  scenes:
    t:
      steps: &notes_folder
        - temp_dir: folder
        - run: echo "$folder" >> folders
    fill:
      when: t
      run: |
        test "$(stat -c %a "$folder")" = 700
        mkdir "$folder/locked"; touch "$folder/locked/file"; chmod 500 "$folder/locked"
        ln -s "$PWD/precious" "$folder/link"
    dependent: {depends_on: t, run: test -d "$folder"}
    later: {run: 'test ! -e "$(cat folders)"'}
  after: test -e precious/file

folders are made in TMPDIR:
  scenes: {t: {steps: [{temp_dir: folder}, {assert: {folder: {matches: ^/proc/self/cwd/tmp/}}}]}}
  runs:
    - {environment: &in_tmp {TMPDIR: /proc/self/cwd/tmp}, exit: 1, says: [cannot make the folder]}
    - {args: state, says: [No clean-up is owed]}
    - {before: mkdir tmp, environment: *in_tmp, after: rmdir tmp}

an each-hook's folder is new for each test, and its closer still has it:
  execution: {before_each: [scratch]}
  scenes:
    scratch: {steps: *notes_folder, closed_by: shut}
    shut: {run: test -e "$folder/made"}
    t: {run: touch "$folder/made"}
    u: {run: 'test ! -e "$(head -n 1 folders)"; test ! -e "$folder/made"; touch "$folder/made"'}
  after: &none_left 'test -s folders && for f in $(cat folders); do test ! -e "$f" || exit; done'

no role leaves a folder behind:
  execution: {before_all: [first], after_each: [each], after_all: [last], main: [t]}
  scenes:
    first: {steps: *notes_folder, closed_by: closer}
    each: {steps: *notes_folder}
    last: {steps: *notes_folder}
    closer: {steps: *notes_folder, prepared_by: member}
    member: {steps: *notes_folder, depends_on: late}
    late: {steps: *notes_folder}
    prepared: {prepared_by: member, run: test -d "$folder"}
    setup: {steps: *notes_folder, fixtures_setup: F}
    cleanup: {steps: *notes_folder, fixtures_cleanup: F}
    kept: {reuse: {check: check}}
    check: {steps: *notes_folder}
    t: {steps: *notes_folder, depends_on: [prepared, kept], fixtures_required: F}
    assertion: {steps: *notes_folder, when: t}
  runs:
    - {after: *none_left}
    - {status: {kept: reused, check: passed}, after: *none_left}
    - {args: run s.yaml -j3 --repeat 2, after: *none_left}
    - {args: run s.yaml --mode passthrough, after: *none_left}
    - {args: state, says: [No clean-up is owed]}

a failed attempt's folder goes at once:
  scenes:
    retried:
      retry: 1
      steps:
        - temp_dir: folder
        - run: echo "$folder" >> folders; test ! -e "$(head -n 1 folders)"
    skipped: {steps: [{temp_dir: folder}, {run: echo "$folder" >> folders, skip_if: {exit: 0}}]}
  status: {retried: passed, skipped: skipped}
  after: *none_left

reuse keeps a folder, and notices when it is gone:
  scenes:
    cache: {steps: *notes_folder, reuse: true}
    t: {depends_on: cache, run: test -d "$folder"}
  runs:
    - {trace: cache t}
    - {trace: t}
    - {args: state, says: ["; 1 folder"]}
    - {args: state --format json, stdout_json: {kept: [{folders: 1, services: 0}]}}
    - {args: cleanup --dry-run, says: ["would close s/cache, and remove its folder"]}
    - {before: 'rmdir "$(cat folders)"', trace: cache t, says: ["of 'cache' is gone"]}
    - {args: run s.yaml --fresh, after: 'test ! -e "$(sed -n 2p folders)"'}
    - {args: cleanup, after: *none_left}

reuse keeps a chain member's folder:
  scenes:
    member: {steps: *notes_folder}
    ready: {prepared_by: member, reuse: true, run: test -d "$folder"}
    t: {depends_on: ready, run: test -d "$folder"}
  runs:
    - {trace: member ready t}
    - {trace: ready t, status: {ready: reused}}
    - {args: cleanup, after: *none_left}

folders are removed after a kill, even in the scene that made them:
  scenes:
    open: {steps: *notes_folder}
    t:
      depends_on: open
      steps:
        - temp_dir: one
        - temp_dir: two
        - run: printf '%s\n' "$one" "$two" >> folders; kill -KILL "$(cat pid)"
  runs:
    - {exit: -9}
    - {args: state --format json, stdout_json: {owed: [{folders: 1}, {folders: 2}]}}
    - args: cleanup --dry-run --format json
      stdout_json: {actions: [{action: close, folders: 2}, {action: close, folders: 1}]}
      after: ls -d $(cat folders)
    - {args: cleanup --forget, after: *none_left}

a free port can be listened on:
  scenes:
    t:
      steps:
        - free_port: port
        - start: python3 -c 'import os, socket, time; s = socket.create_server(("127.0.0.1", int(os.environ["port"]))); time.sleep(60)'
          ready: {port: "${port}"}

# The kernel chooses among some thousands, so 625 of its choices would all but surely repeat one.
no port is given twice in a run, whichever slot asks:
  files:
    s.yaml: |
      execution: {parallel: true}
      scenes:
        t:
          matrix: {a: &five [1, 2, 3, 4, 5], b: *five, c: *five, d: *five}
          steps: [{free_port: p}, {file: {write: ports, content: "${p}\n", append: true}}]
  args: run s.yaml -j4 -q
  after: test "$(sort -u ports | wc -l)" = 625

the text null is no null within a structure:
  scenes:
    real: {steps: [{let: {row: {a: null}}}, {assert: {row.a: null}}]}
    spelt: {steps: [{let: {row: {a: "null"}}}, {assert: {row.a: null}}]}
  status: {real: passed, spelt: failed}
  exit: 1

a step's name does not show the password of a URL:
  scenes:
    t: {let: {db: "postgres://ann:hunter2@127.0.0.1:${undefined}/shop"}}
  says: ["ann:***@"]
  exit: 1

the HTML report does not inline a file that may hold a secret:
  vars: {token: hunter22}
  secrets: [token]
  scenes: {t: {run: 'echo "$token" > "$INSDOG_ARTIFACTS/dump"'}}
  args: run s.yaml --report html=report.html
  after: grep -q 'may hold a secret' report.html && ! grep -q hunter22 report.html

an opener that has only set variables before it fails is not said to be half open:
  files:
    s.yaml: |
      scenes:
        harmless:
          steps: [{let: {id: 1}}, {assert: {id: 1}}, {sleep: 1ms}, {free_port: port}, {run: "false"}]
          closed_by: shut
        writer:
          steps: [{let: {id: 1}}, {file: {write: made, content: x}}, {sleep: 1ms}, {run: "false"}]
          closed_by: shut
        shut: {run: "true"}
  runs:
    - {args: run s.yaml --scene harmless, exit: 1, hides: [something open]}
    - {args: run s.yaml --scene writer, exit: 1, stderr: [something open]}

a file's hash covers what is too long to hold:
  scenes:
    t:
      steps:
        - run: seq 2300000 > long; sha256sum < long
          capture: {sum: {from: stdout, regex: '^\w+'}}
        - {file: {read: long}, expect: {sha256: "${sum}"}}
        - {file: {read: /dev/null}, expect: {sha256: {starts_with: e3b0c44298fc1c14}}}
  status: {t: passed}
