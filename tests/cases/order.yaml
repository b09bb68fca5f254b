a failure does not stop what is merely ordered around it:
  scenes:
    serve: {order: {after: "boil, pour"}}
    pour: {order: {after: boil}}
    boil:
    fill: {order: {before: [boil, serve]}}
  fails: [fill, pour]
  trace: fill boil pour serve
  exit: 1

before and after bring no scene into a selection:
  scenes: {boil: , pour: {order: {after: boil, before: serve}}, serve: }
  runs:
    - {args: run s.yaml --scene pour, trace: pour}
    - {args: run s.yaml -E boil, trace: pour serve}

each condition, for each number of failures:
  scenes: &regions
    launch: {order: {after_all_success: [east, west, north]}}
    degrade: {order: {after_any_success: [east, west, north]}}
    alert: {order: {after_any_failure: [east, west, north]}}
    abandon: {order: {after_all_failure: [east, west, north]}}
    east: &region {run: 'case ${down-} in *$INSDOG_SCENE*) false; esac'}
    west: *region
    north: *region
  runs:
    - trace: east west north launch degrade
      status: {alert: skipped, abandon: skipped}
    - args: run s.yaml --var down=west
      trace: east west north degrade alert
      status: {launch: skipped, abandon: skipped}
      exit: 1
    - {args: run s.yaml --var down=east+north, trace: east west north degrade alert, exit: 1}
    - args: run s.yaml --var down=east+west+north
      trace: east west north alert abandon
      status: {launch: skipped, degrade: skipped}
      exit: 1

what a condition names joins a selection:
  scenes: *regions
  runs:
    - {args: run s.yaml --scene degrade, trace: east west north degrade}
    - {args: run s.yaml -R alert, trace: east west north, status: {alert: skipped}}

a skipped scene has neither passed nor failed:
  scenes: {<<: *regions, west: {disabled: true}}
  runs:
    - {trace: east north degrade, status: {launch: skipped, alert: skipped}}
    - {args: run s.yaml --var down=east+north, trace: east north alert, exit: 1}

first scenes lead, last ones trail, and a failure skips only after_all_success:
  scenes: &day
    toast: {order: {after_all_success: true}}
    cook: {run: 'test -z "${burnt-}"'}
    unlock: {order: {before_all: true}}
    sweep: {order: {after_all: true}}
    serve:
    light: {order: {before_all: true}}
  runs:
    - {trace: unlock light cook serve toast sweep}
    - args: run s.yaml --var burnt=yes
      trace: unlock light cook serve sweep
      status: {toast: skipped}
      exit: 1

naming a first or last scene gets past it:
  scenes:
    sweep: {order: {after_all: true, before: leave}}
    leave:
    cook:
    arrive:
    unlock: {order: {before_all: true, after: arrive}}
  trace: arrive unlock cook sweep leave
  hides: [warning]

only the constraints on a loop are dropped:
  scenes:
    fry: {order: {after: hen}}
    egg: {order: {after: hen}}
    hen: {order: {after: [egg, barn]}}
    barn:
  ran: fry egg hen barn
  order: [barn hen fry]
  stderr: [warning, egg, hen]

a dependency outranks an order:
  scenes: {roof: {depends_on: walls}, walls: {order: {after: roof}}}
  trace: walls roof
  stderr: [warning, roof, walls]

conditions that cannot both hold are dropped:
  scenes: {probe: , torn: {order: {after_all_failure: probe, after_all_success: probe}}}
  fails: [probe]
  trace: probe torn
  stderr: [warning, torn]
  exit: 1

reverse turns round only what is free to move:
  scenes:
    dig:
    plant: {depends_on: dig}
    sprouts: {when: plant}
    water: {order: {after: plant}}
    fence:
    paint:
  args: run s.yaml --reverse
  trace: paint fence dig plant sprouts water

a blocked scene has neither passed nor failed:
  scenes:
    root:
    p: {depends_on: root}
    good: {order: {after_any_success: p}}
    bad: {order: {after_any_failure: p}}
  fails: [root]
  trace: root
  status: {p: blocked, good: skipped, bad: skipped}
  exit: 1

an any condition still waits for all that it names:
  scenes: {p: , a: {order: {after_any_success: [p, q]}}, q: }
  trace: p q a

an unmet condition skips dependents and when scenes, and is no failure:
  scenes: {p: , a: {order: {after_any_failure: p}}, b: {depends_on: a}, then: {when: a}}
  trace: p
  status: {a: skipped, b: skipped, then: skipped}

a scene skipped by a condition gets no hooks:
  execution: {before_each: [hook], after_each: [unhook]}
  scenes: {hook: , unhook: , p: , a: {order: {after_any_failure: p}}}
  trace: hook p unhook

a named scene joins as a test if main has it, and as set-up if not:
  execution: {before_each: [hook], main: [p, a]}
  scenes: {hook: , p: , q: , a: {order: {after_all_success: [p, q]}}}
  args: run s.yaml -R ^a$
  trace: q hook p hook a

two conditions must both hold:
  scenes:
    p:
    q:
    a: {order: {after_all_success: p, after_any_failure: q}}
    b: {order: {after_all_success: q, after_any_failure: p}}
  fails: [q]
  trace: p q a
  exit: 1

first and last stay within their stage:
  execution: {before_all: [h1, h2], main: [t1, t2], after_all: [z1, z2]}
  scenes:
    h1: {order: {after_all: true}}
    h2:
    t1:
    t2: {order: {before_all: true}}
    z1:
    z2: {order: {before_all: true}}
  trace: h2 h1 t2 t1 z2 z1

dependencies override first and last:
  scenes:
    follower: {depends_on: last}
    last: {order: {after_all: true}}
    mid:
    needed:
    first: {depends_on: needed, order: {before_all: true}}
  trace: needed first mid last follower

after_all_success minds a failed when scene:
  scenes: {publish: {order: {after_all_success: true}}, t: , then: {when: t}}
  fails: [then]
  trace: t then
  status: {publish: skipped}
  exit: 1

after_all_success does not mind a chain that was only tried:
  scenes:
    publish: {order: {after_all_success: true}}
    ready: {prepared_by: [cheap, dear]}
    cheap:
    dear:
    t: {depends_on: ready}
  fails: [cheap]
  trace: cheap dear ready t publish

the warning names every scene of a loop:
  scenes:
    alpha: {order: {after: gamma}}
    beta: {order: {after: alpha}}
    gamma: {order: {after: beta}}
  runs:
    - {trace: alpha beta gamma}
    - {args: check s.yaml, stderr: ["s.yaml:", warning, alpha, beta, gamma]}

a scene ordered after itself gets a warning:
  scenes: {alpha: {order: {after: alpha}}}
  trace: alpha
  stderr: [warning, alpha]

conditions on a loop are ignored:
  scenes: {a: {order: {after_any_failure: b}}, b: {order: {after_any_failure: a}}}
  trace: a b
  stderr: [warning]

first and last at once are ignored with a warning:
  scenes: {a: , both: {order: {before_all: true, after_all: true}}, c: }
  trace: a both c
  stderr: [warning, both]

an order against the stages is ignored with a warning:
  execution: {before_all: [hook], main: [alpha]}
  scenes: {hook: , alpha: {order: {before: hook}}}
  trace: hook alpha
  stderr: [warning, alpha, hook]

an order that the stages keep anyway gets no warning:
  execution: {before_all: [hook], after_all: [end]}
  scenes: {hook: , end: , t: {order: {after: hook, before: end}}}
  trace: hook t end
  hides: [warning]

an after_all hook can wait for a failure:
  execution: {after_all: [logs, cheer]}
  scenes: {t: , logs: {order: {after_any_failure: t}}, cheer: {order: {after_all_success: t}}}
  fails: [t]
  trace: t logs
  exit: 1

when scenes can be ordered among themselves:
  scenes: {t: , w1: {when: t, order: {after: w2}}, w2: {when: t}, w3: {when: t, order: {before_all: true}}}
  trace: t w3 w2 w1

a when scene can wait for the failure of another:
  scenes:
    t:
    explain: {when: t, order: {after_any_failure: w}}
    cheer: {when: t, order: {after_all_success: w}}
    w: {when: t}
  fails: [w]
  trace: t w explain
  exit: 1

a test ordered after a when scene follows its whole unit:
  execution: {after_each: [unhook]}
  scenes: {unhook: , a: {order: {after: w}}, t: , w: {when: t}}
  trace: t w unhook a unhook

a condition can name a when scene:
  scenes: {a: {order: {after_any_failure: w}}, t: , w: {when: t}}
  fails: [w]
  runs:
    - {trace: t w a, exit: 1}
    - {args: run s.yaml --scene a, trace: t w a, exit: 1}

a when scene ordered after a test moves its unit:
  scenes: {t: , w: {when: t, order: {after: u}}, u: }
  trace: u t w

an unknown name in a constraint is an error:
  scenes: {alpha: , b: {order: {after: alpah}}}
  trace: ""
  exit: 2
  stderr: ["s.yaml:", alpah, alpha]

constraints can be spelt as in NUnit:
  scenes: {a: {order: {AfterAnySuccess: "b, c"}}, b: , c: {order: {BeforeAll: true}}}
  trace: c b a

passthrough ignores constraints:
  execution: {mode: passthrough, main: [a, b]}
  scenes: {a: {order: {after_any_failure: b}}, b: {order: {before_all: true}}}
  trace: a b

reverse keeps first and last:
  scenes: *day
  args: run s.yaml --reverse
  trace: light unlock serve cook sweep toast

reverse leaves hooks alone:
  execution: {before_all: [h1, h2], after_all: [z1, z2]}
  scenes: {h1: , h2: , a: , b: , z1: , z2: }
  args: run s.yaml --reverse
  trace: h1 h2 b a z1 z2

the seed is reported, printed even under -q, and part of the rerun command:
  scenes: &letters {a: , b: , c: , d: , e: , f: , g: , h: {run: 'test -z "${bad-}"'}}
  runs:
    - {args: run s.yaml --random=90210, report: {seed: 90210}}
    - {args: run s.yaml --random=90210 -q, says: ["90210"]}
    - args: run s.yaml --random --var bad=yes
      exit: 1
      after: grep -q 'insdog run .*--random=[0-9]' output

the printed seed repeats the order, in plan too:
  scenes: *letters
  args: run s.yaml --random
  ran: a b c d e f g h
  after: |
    seed=$(sed -n 's/.*--random=\([0-9]*\).*/\1/p' output | head -n 1)
    order() { sed -n 's/.* \([a-h]\) (.*/\1/p'; }
    test -n "$(order < output)" &&
    test "$("$INSDOG" run s.yaml --random="$seed" | order)" = "$(order < output)" &&
    test "$("$INSDOG" plan s.yaml --random="$seed" --format json | grep -o '"[a-h]"' | tr -d '"')" \
      = "$(order < output)"

a seed must be a number:
  scenes: *letters
  args: run s.yaml --random=soon
  trace: ""
  exit: 2
  stderr: [soon]

after_all_success minds another last scene that it names, in any order:
  scenes:
    publish: {order: {after_all_success: true, after: sweep}}
    sweep: {order: {after_all: true}}
    t:
  fails: [sweep]
  runs:
    - {trace: t sweep, exit: 1}
    - {args: run s.yaml --reverse, trace: t sweep, exit: 1}
