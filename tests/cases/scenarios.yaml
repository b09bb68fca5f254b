a scene's verdict reaches its dependents in other scenarios:
  scenarios:
    billing:
      scenes:
        invoice: {depends_on: users/sign_up}
        remind: {depends_on: users/verify}
        escalate: {depends_on: remind}
        refund: {depends_on: users/leave}
    users: {scenes: {sign_up: , verify: , leave: {disabled: no such page}, rename: }}
  fails: [verify]
  runs:
    - args: run billing.yaml users.yaml
      trace: sign_up verify rename invoice
      status: {remind: blocked, escalate: blocked, refund: skipped}
      exit: 1
    - {args: run billing.yaml -R invoice, trace: sign_up invoice}
    - {args: run . --scene escalate, trace: verify, status: {escalate: blocked}, exit: 1}

a scenario can go first, or wait for a failure that does not come:
  scenarios:
    api: {scenes: {get: }}
    autopsy: {order: {after_any_failure: [api, ui]}, scenes: {dump: }}
    ping: {order: {before_all: true}, scenes: {ping: }}
    ui: {scenes: {click: }}
  args: run .
  trace: ping get click
  status: {dump: skipped}

only set-up with run scope is shared:
  scenarios:
    common:
      scenes: {broker: {scope: run, closed_by: halt}, halt: , queue: {closed_by: purge}, purge: }
    reader: {include: common.yaml, scenes: {read: {depends_on: [broker, queue]}}}
    writer: {include: common.yaml, scenes: {write: {depends_on: [broker, queue]}}}
  args: run writer.yaml reader.yaml
  trace: broker queue write purge queue read purge halt

a scenario can depend on the whole of another:
  scenarios: &whole
    a: {depends_on: b, execution: {before_all: [hook]}, scenes: {hook: , t: }}
    b: {scenes: {u: , v: }}
  runs:
    - {args: run a.yaml, trace: u v hook t}
    - {args: run a.yaml b.yaml --reverse, trace: v u hook t}
    - {args: run a.yaml -R ^t$, trace: u v hook t}

a disabled test skips what needs its whole scenario, and a blocked one fails the scenario:
  scenarios:
    lib: {scenes: {db: {scope: run}}}
    partly: {scenes: {u: , later: {disabled: true}}}
    stuck: {include: lib.yaml, scenes: {v: {depends_on: db}}}
    next: {depends_on: partly, scenes: {t: }}
    then: {order: {after_all_success: partly}, scenes: {w: }}
    guarded: {scenes: {p: , diagnose: {order: {after_any_failure: p}}}}
    after: {depends_on: guarded, scenes: {a: }}
    rescue: {order: {after_any_failure: stuck}, scenes: {r: }}
  fails: [db]
  runs:
    - {args: run next.yaml, trace: u, status: {t: skipped}}
    - {args: run then.yaml, trace: u w}
    - {args: run after.yaml, trace: p a}
    - {args: run rescue.yaml, trace: db r, exit: 1}

one failure there blocks all of it:
  scenarios: *whole
  fails: [u]
  args: run a.yaml
  trace: u v
  status: {t: blocked}
  exit: 1

a scenario runs in one go, and lends its scenes as tests:
  scenarios:
    a: {scenes: {t1: , t2: {depends_on: b/u}}}
    b:
      execution: {before_each: [hook], after_all: [end]}
      scenes: {hook: , end: , u: , then: {when: u}, other: }
  args: run a.yaml
  trace: hook u then end t1 t2

a dependency in another scenario hands on its captures:
  scenarios:
    a: {scenes: {t: {depends_on: b/u, run: test "$id" = 7}}}
    b: {scenes: {u: {run: echo 7, capture: {id: stdout}}}}
  args: run a.yaml
  trace: u t

a local scene with a slash wins:
  scenarios:
    a: {scenes: {t: {depends_on: b/u}, b/u: }}
    b: {scenes: {u: }}
  args: run a.yaml
  trace: b/u t

an unknown scenario or scene is an error:
  scenarios:
    a: {scenes: {t: {depends_on: b/alpah}}}
    b: {scenes: {alpha: }}
    c: {depends_on: nowhere, scenes: {t: }}
  runs:
    - {args: run a.yaml, trace: "", exit: 2, stderr: ["a.yaml:", alpah, alpha]}
    - {args: run c.yaml, trace: "", exit: 2, stderr: ["c.yaml:", nowhere]}

scenarios that need each other are an error:
  scenarios:
    left: {scenes: {t: {depends_on: right/u}, w: }}
    right: {scenes: {u: , v: {depends_on: left/w}}}
  args: run left.yaml right.yaml
  trace: ""
  exit: 2
  stderr: [left, right]

a disabled scenario skips itself and what depends on it:
  scenarios:
    a: {disabled: not this week, execution: {before_all: [hook]}, scenes: {hook: , t: }}
    b: {depends_on: a, scenes: {u: }}
    c: {scenes: {v: {depends_on: a/t}, w: }}
  runs:
    - {args: run ., trace: w, status: {t: skipped, u: skipped, v: skipped}, says: [not this week]}
    - {args: run a.yaml, trace: "", exit: 3}

before and after order scenarios whatever the verdict, and load none:
  scenarios:
    a: {order: {after: b}, scenes: {t: }}
    b: {scenes: {u: }}
    c: {order: {before: b}, scenes: {v: }}
  fails: [u]
  runs:
    - {args: run ., trace: v u t, exit: 1}
    - {args: run a.yaml, trace: t}

conditions on scenarios:
  scenarios:
    all_bad: {order: {after_all_failure: [p, q]}, scenes: {all_bad: }}
    all_ok: {order: {after_all_success: [p, q]}, scenes: {all_ok: }}
    any_bad: {order: {after_any_failure: [p, q]}, scenes: {any_bad: }}
    any_ok: {order: {after_any_success: [p, q]}, scenes: {any_ok: }}
    p: {scenes: {p: }}
    q: {scenes: {q: }}
  fails: [q]
  runs:
    - {args: run ., trace: p q any_bad any_ok, status: {all_ok: skipped, all_bad: skipped}, exit: 1}
    - {args: run any_ok.yaml, trace: p q any_ok, exit: 1}

after_all_success looks at the run on a scenario, and at its scenario on a scene:
  scenarios:
    a: {order: {after_all_success: true}, scenes: {publish: }}
    b: {order: {after_all: true}, scenes: {last: }}
    c: {scenes: {t: }}
    d: {scenes: {local: {order: {after_all_success: true}}, u: }}
  fails: [t]
  args: run .
  trace: t u local last
  status: {publish: skipped}
  exit: 1

a loop of scenarios is ignored with a warning:
  scenarios:
    left: {order: {after: right}, scenes: {t: }}
    right: {order: {after: left}, scenes: {u: }}
  args: run .
  trace: t u
  stderr: [warning, left, right]

reverse turns the scenarios round:
  scenarios: {a: {scenes: {a1: , a2: }}, b: {scenes: {b1: , b2: }}}
  args: run . --reverse
  trace: b2 b1 a2 a1

a failed shared scene is not tried again:
  scenarios: &shared
    lib: {scenes: {db: {scope: run, closed_by: drop}, drop: }}
    a: {include: lib.yaml, scenes: {t1: {depends_on: db}}}
    b: {include: lib.yaml, scenes: {t2: {depends_on: db}, t3: }}
  fails: [db]
  args: run .
  trace: db t3
  status: {t1: blocked, t2: blocked}
  exit: 1

a shared scene closes at the end of the run, or is not opened:
  scenarios: {<<: *shared, c: {scenes: {t4: }}}
  runs:
    - {args: run ., trace: db t1 t2 t3 t4 drop}
    - {args: run . -j 4, ran: db t1 t2 t3 t4 drop, order: [db t1 drop, db t2 t3 drop]}
    - {args: run . -R t3, trace: t3}

a shared scene can be listed in before_all:
  scenarios:
    lib: {scenes: {db: {scope: run, closed_by: drop, run: echo 7, capture: {id: stdout}}, drop: }}
    a: {include: lib.yaml, execution: {before_all: [db]}, scenes: {t1: {run: test "$id" = 7}}}
    b: {include: lib.yaml, execution: {before_all: [db]}, scenes: {t2: {run: test "$id" = 7}}}
  args: run .
  trace: db t1 t2 drop

what a shared scene depends on is shared too:
  scenarios:
    <<: *shared
    lib: {scenes: {disk: {closed_by: wipe}, wipe: , db: {scope: run, depends_on: disk, closed_by: drop}, drop: }}
  args: run .
  trace: disk db t1 t2 t3 drop wipe

a shared scene sees only its own file's and the command line's variables:
  scenarios:
    lib:
      vars: {x: lib, y: lib}
      scenes: {db: {scope: run, run: 'test "$x $y ${z-none}" = "lib cli none"'}}
    a: {include: lib.yaml, vars: {x: a, z: a}, scenes: {t: {depends_on: db, run: test "$x" = a}}}
  args: run a.yaml --var y=cli
  trace: db t

a shared scene is reused by whichever scenario comes next:
  scenarios: {<<: *shared, lib: {scenes: {db: {scope: run, reuse: true, closed_by: drop}, drop: }}}
  runs:
    - {args: run a.yaml, trace: db t1}
    - {args: run b.yaml, trace: t2 t3, status: {db: reused}}
    - {args: run . --fresh, trace: drop db t1 t2 t3}
    - {args: cleanup, trace: drop}

a shared scene is closed after a signal or a kill:
  scenarios:
    <<: *shared
    a: {include: lib.yaml, scenes: {t1: {depends_on: db, run: 'kill -s "$signal" "$(cat pid)"; sleep 60'}}}
  runs:
    - {args: run . --var signal=TERM, trace: db t1 drop, exit: 143}
    - {args: run . --var signal=KILL, trace: db t1, exit: -9}
    - {args: cleanup, trace: drop}

shared set-up that --scene left up is taken over by every scenario:
  scenarios:
    lib: {scenes: {db: {scope: run, reuse: true, closed_by: drop}, drop: }}
    a: {include: lib.yaml, scenes: {t1: {depends_on: db}}}
    b: {include: lib.yaml, scenes: {t2: {depends_on: db}}}
  runs:
    - {args: run a.yaml --scene db, trace: db}
    - {args: run a.yaml b.yaml, trace: t1 t2}
    - {args: run b.yaml --scene db, trace: drop db}
    - {args: cleanup, trace: drop}
