with no main, helpers, chain members and listed scenes are not tests:
  execution: {after_all: [last]}
  scenes: {aid: {helper: true}, member: , ready: {prepared_by: member}, last: , t: }
  trace: t last

set-up that a when scene names is a test:
  scenes: {act: {helper: true}, then: {when: act}}
  trace: act then

an included scene that a when scene names is a test:
  scenarios:
    lib: {scenes: {act: , unused: }}
    s: {include: lib.yaml, scenes: {then: {when: act}}}
  trace: act then

passthrough keeps the hooks and a repeat in them:
  execution: {mode: passthrough, before_each: [be, be], main: [t], after_each: [ae], after_all: [aa]}
  scenes: {be: , t: , ae: , aa: }
  trace: be be t ae aa

a repeat in a list runs once, with a warning:
  execution: {main: [twice, u, twice]}
  scenes: {twice: , u: }
  trace: twice u
  stderr: ["warning:", twice]

dependencies are placed depth first, in the order written:
  execution: {main: [t]}
  scenes: {a: , b: , c: {depends_on: [b, a]}, d: , t: {depends_on: [d, c]}}
  trace: d b a c t

hooks are sorted by their dependencies:
  execution: {before_all: [b, a], before_each: [d, c], main: [t]}
  scenes: {a: , b: {depends_on: a}, c: , d: {depends_on: c}, t: }
  trace: a b c d t

implicit scenes follow the running order of those that need them:
  execution: {after_all: [aa], main: [t], before_each: [be], before_all: [ba]}
  scenes:
    aa: {depends_on: for_aa}
    then: {when: t, depends_on: for_then}
    t: {depends_on: for_t}
    be: {depends_on: for_be}
    ba: {depends_on: for_ba}
    for_aa:
    for_then:
    for_t:
    for_be:
    for_ba:
  trace: for_ba for_be for_t for_then for_aa ba be t then aa

a when scene and an after_each hook are served by the test's before_each:
  execution: {before_each: [page], main: [t, u], after_each: [shot]}
  scenes: {page: , t: , u: , then: {when: t, depends_on: page}, shot: {depends_on: page}}
  trace: page t then shot page u shot

a scene needed earlier than its stage also runs in before_all:
  execution: {before_all: [ba], before_each: [be], main: [t]}
  scenes: {ba: {depends_on: be}, be: , t: }
  trace: be ba be t

nothing may depend on a when scene:
  scenes: {t: , then: {when: t}, u: {depends_on: then}}
  stderr: [then, "s.yaml:"]
  exit: 2

nothing may follow a when scene:
  scenes: {t: , then: {when: t}, later: {when: then}}
  stderr: [then, "s.yaml:"]
  exit: 2

failed attempts are recorded and do not fail the run:
  scenes: {cheap: , costly: , ready: {prepared_by: [cheap, costly]}, t: {depends_on: ready}}
  fails: [cheap]
  report:
    status: passed
    results:
      - {scene: cheap, status: failed, tolerated: true}
      - {scene: costly, status: passed}
      - {scene: ready, status: passed}
      - {scene: t, status: passed}

a member may have chains of its own:
  scenes:
    one:
    two:
    member: {prepared_by: [one, two]}
    ready: {prepared_by: [member]}
    t: {depends_on: ready}
  fails: [one]
  trace: one two member ready t

a member runs for each scene that it prepares:
  scenes: {m: , a: {prepared_by: m}, b: {prepared_by: m}, t: {depends_on: [a, b]}}
  trace: m a m b t

a member's dependency that is planned anyway comes before the prepared scene:
  scenes:
    db:
    cheap:
    costly: {depends_on: db}
    ready: {prepared_by: [cheap, costly]}
    t: {depends_on: [ready, db]}
  trace: db cheap ready t

a member's own dependency runs at most once:
  scenes:
    dep:
    one: {depends_on: dep}
    two: {depends_on: dep}
    ready: {prepared_by: [one, two]}
    t: {depends_on: ready}
  fails: [one]
  trace: dep one two ready t

a member that depends on an earlier member is served by that run:
  scenes:
    login:
    save: {depends_on: login}
    ready: {prepared_by: [[login, save]]}
    t: {depends_on: ready}
  trace: login save ready t

what a before_each hook's chain opens closes in after_each:
  execution: {before_each: [ready], main: [t, u]}
  scenes: {open: {closed_by: close}, close: , ready: {prepared_by: open}, t: , u: }
  trace: open ready t close open ready u close

what a test's chain opens closes in after_all:
  execution: {main: [t, u]}
  scenes: {open: {closed_by: close}, close: , t: {prepared_by: open}, u: }
  trace: open t u close

what a failed chain opened is closed:
  scenes:
    open: {closed_by: close}
    close:
    bad:
    good:
    ready: {prepared_by: [[open, bad], good]}
    t: {depends_on: ready}
  fails: [bad]
  trace: open bad good ready t close

a shared closer runs for each opener, with that opener's variables:
  scenes:
    a: {run: echo first, capture: {id: stdout}, closed_by: close}
    b: {run: echo second, capture: {id: stdout}, closed_by: close}
    close: {run: echo "$id" >> "$TRACE"}
    t: {depends_on: [a, b]}
  trace: a b t close second close first

closed_by on a test gives no warning if the closer runs later anyway:
  execution: {main: [open], after_all: [close]}
  scenes: {open: {closed_by: close}, close: }
  trace: open close
  hides: [warning]

dependency depth has no limit:
  before: |
    awk 'BEGIN {
      print "execution: {main: s20000}\nscenes:\n  s0:"
      for (i = 1; i <= 20000; i++) printf "  s%d: {depends_on: s%d}\n", i, i - 1
    }' > s.yaml
  args: plan s.yaml
  says: [s19999]
