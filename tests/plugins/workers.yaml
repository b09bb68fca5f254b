an act that crashes, exits or misuses the host fails one step, and closers still run:
  plugins: [unruly]
  vars: {how: no}
  scenes: &one_bad_step
    open: {closed_by: shut, steps: [{misbehave: no}]}
    shut: {steps: [{misbehave: no}]}
    bad: {depends_on: open, steps: [{misbehave: "${how}"}]}
    good: {depends_on: open, steps: [{misbehave: no}]}
  runs:
    - args: run s.yaml --var how=segfault
      exit: 1
      trace: open bad good shut
      status: &only_bad {bad: failed, good: passed, shut: passed}
      says: ["the plugin 'unruly' was killed by SIGSEGV in the middle of 'misbehave'", last words]
    - {args: run s.yaml --var how=exit_0, exit: 1, status: *only_bad, says: [exited with status 0]}
    - {args: run s.yaml --var how=exit_7, exit: 1, status: *only_bad, says: [exited with status 7]}
    - {args: run s.yaml --var how=scribble, exit: 1, status: *only_bad, says: [is not its own]}
    - {args: run s.yaml --var how=give_a_loop, exit: 1, status: *only_bad, says: [nests deeper]}
    - args: run s.yaml --var how=declare_late
      exit: 1
      status: *only_bad
      says: [outside INSDOG_PLUGIN]
    - args: run s.yaml --var how=open_undeclared
      exit: 1
      status: *only_bad
      says: [does not declare INSDOG_OPENS]

an endless loop times out, and closers still run:
  plugins: [unruly]
  scenes:
    <<: *one_bad_step
    bad: {depends_on: open, steps: [{misbehave: spin, timeout: 500ms}]}
  exit: 1
  status: *only_bad
  says: [timed out after 500ms]

a timeout ends what the act has forked:
  plugins: [unruly]
  scenes:
    warm: {steps: [{misbehave: no}]}
    bad: {steps: [{misbehave: fork_and_hang, timeout: 500ms}]}
    look: {run: 'test "$(sort -u workers | wc -l)" = 2'}
  environment: {WORKERS: workers}
  exit: 1
  status: {bad: failed, look: passed}
  after: &no_worker_is_left 'test -s workers && for p in $(cat workers); do eventually gone "$p" || exit; done'

also in a session of its own:
  plugins: [unruly]
  scenes: {bad: {steps: [{misbehave: fork_and_hang, timeout: 500ms}]}}
  environment: {WORKERS: workers, OWN_SESSION: "1"}
  exit: 1
  after: *no_worker_is_left

also if it was forked after the timeout:
  plugins: [unruly]
  scenes: {bad: {steps: [{misbehave: fork_when_stopped, timeout: 500ms}]}}
  environment: {WORKERS: workers, OWN_SESSION: "1"}
  exit: 1
  after: *no_worker_is_left

endless printing times out with a short excerpt:
  plugins: [unruly]
  scenes:
    <<: *one_bad_step
    bad: {depends_on: open, steps: [{misbehave: print_for_ever, timeout: 500ms}]}
  exit: 1
  status: *only_bad
  says: [timed out, wild]
  hides: ["\e"]
  after: test "$(wc -c < output)" -lt 20000 && test "$(wc -c < report.json)" -lt 300000

so does endless logging:
  plugins: [unruly]
  scenes:
    <<: *one_bad_step
    bad: {depends_on: open, steps: [{misbehave: explain_for_ever, timeout: 500ms}]}
  exit: 1
  status: *only_bad
  says: [timed out, explained]
  after: test "$(wc -c < output)" -lt 20000

wild printing alone is no failure:
  plugins: [unruly]
  scenes: {t: {steps: [{misbehave: print}]}, u: {steps: [{misbehave: no}]}}
  status: {t: passed, u: passed}
  hides: [wild]

an init that goes wrong only in a later worker fails the steps that need it:
  plugins: [unruly]
  scenes:
    open: {run: touch marker, closed_by: shut}
    shut: {run: rm marker}
    bad: {depends_on: open, steps: [{misbehave: no, timeout: 1s, expect_failure: true}]}
  runs:
    - environment: {IN_INIT: fail, ONLY_AFTER: marker}
      exit: 1
      status: &shut_anyway {bad: failed, shut: passed}
      says: ["cannot load the plugin: its init failed: no licence"]
    - {environment: {IN_INIT: segfault, ONLY_AFTER: marker}, exit: 1, status: *shut_anyway}
    - {environment: {IN_INIT: spin, ONLY_AFTER: marker}, exit: 1, status: *shut_anyway}

a retry gets a new worker:
  plugins: [unruly]
  scenes: {t: {steps: [{misbehave: exit_7, retry: 2}]}}
  environment: {WORKERS: workers}
  exit: 1
  after: test "$(sort -u workers | wc -l)" = 3

expect_failure does not cover a crash:
  plugins: [unruly]
  scenes: {t: {steps: [{misbehave: segfault, expect_failure: true}]}}
  exit: 1
  says: [SIGSEGV]

no worker is left after a run:
  plugins: [unruly]
  scenes: {t: {steps: [{misbehave: no}]}}
  runs:
    - {environment: {WORKERS: workers}, after: 'gone "$(cat workers)" && rm workers'}
    - environment: {WORKERS: workers, IN_EXIT: hang}
      after: test "$(wc -l < workers)" = 2 && gone "$(uniq workers)"   # its destructor did begin
    - {environment: {IN_EXIT: segfault}, status: {t: passed}}

no worker is left after a signal:
  plugins: [unruly]
  scenes:
    open: {closed_by: shut}
    shut: {steps: [{misbehave: no}]}
    t:
      depends_on: open
      steps:
        - run: (until test -s workers; do sleep 0.02; done; kill -"$signal" "$(cat pid)") &
        - misbehave: spin
  runs:
    - args: run s.yaml --var signal=INT
      environment: {WORKERS: workers}
      exit: 130
      status: {t: failed, shut: passed}
      after: *no_worker_is_left
    - before: rm workers
      args: run s.yaml --var signal=KILL
      environment: {WORKERS: workers}
      exit: -9
      after: *no_worker_is_left

nor one that is idle at a kill:
  plugins: [unruly]
  scenes: {t: {steps: [{misbehave: no}, {run: 'kill -KILL "$(cat pid)"'}]}}
  environment: {WORKERS: workers, IN_EXIT: hang}
  exit: -9
  after: *no_worker_is_left

nor one that is loading at a kill:
  plugins: [unruly]
  scenes: {t: {}}
  before: (eventually test -s workers && kill -KILL "$(cat pid)") &
  environment: {WORKERS: workers, IN_INIT: spin}
  exit: -9
  after: *no_worker_is_left

the next run ends what a killed act had forked:
  plugins: [unruly]
  scenes: {t: {steps: [{misbehave: fork_and_hang}]}}
  runs:
    - before: |
        has_forked() { test "$(grep -cs . workers)" = 2; }
        (eventually has_forked && kill -KILL "$(cat pid)") &
      environment: {WORKERS: workers}
      exit: -9
    - {args: cleanup, says: [ending a step], after: *no_worker_is_left}

a worker serves one step after another:
  plugins: [probe]
  scenes:
    t: {steps: [{probe: , expect: {calls: 1}}]}
    u: {steps: [{probe: , expect: {calls: 2}}]}

acts of a plugin without state overlap:
  execution: {parallel: true}
  scenes:
    reader: {steps: [{file: {read: pipe}, expect: {content: hello}, timeout: 20s}]}
    writer: {steps: [{file: {write: pipe, content: hello}, timeout: 20s}]}
  before: mkfifo pipe
  args: run s.yaml -j2

a stateful plugin keeps its handle and takes turns:
  plugins: [counter]
  execution: {parallel: true}
  scenes:
    t: {depends_on: counter, matrix: {n: [1, 2, 3, 4, 5, 6, 7, 8]}, steps: [{count: 20ms}, {count: }]}
  args: run s.yaml -j4 -v
  says: [closing at 16]

waiting for a turn counts against no timeout:
  plugins: [counter]
  execution: {parallel: true}
  scenes:
    slow: {depends_on: counter, steps: [{let: {mark: began}}, {count: 3s}]}
    quick:
      depends_on: counter
      timeout: 2s
      steps:
        - run: until test -e began; do sleep 0.02; done
        - {count: , timeout: 2s}
        - {count: , expect: {count: 3}}
  args: run s.yaml -j2

a stateful plugin that returns in time keeps its state through a timeout:
  plugins: [counter]
  scenes:
    slow: {depends_on: counter, steps: [{count: 1h, timeout: 100ms}]}
    next: {depends_on: counter, steps: [{count: , expect: {count: 2}}]}
  exit: 1
  status: {slow: failed, next: passed}

a warning tells that state was lost:
  plugins: [counter]
  scenes:
    dies: {depends_on: counter, steps: [{count: {exit: true}}]}
    next: {depends_on: counter, steps: [{count: }]}
  exit: 1
  status: {dies: failed, next: failed, close_counter: passed}
  says: ["the plugin 'counter' starts anew, without the state that it held"]
