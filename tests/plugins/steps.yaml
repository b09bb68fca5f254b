options arrive expanded, spelt as declared and as typed:
  files:
    s.yaml: |
      plugins: probe
      vars: {who: {user: ann, word: "${not} $${expanded}"}, not: x}
      scenes:
        short: {probe: "${not}", expect: {options: {equals: {say: x}}}}
        styles: {PROBE: {attachAs: 007}, expect: {options.attach_as: {matches: ^007$}}}
        whole: {probe: {login: "${who}"}, expect: {options.login.word: "x $${expanded}"}}
        code: {probe: {script: "$${x}"}, expect: {options.script: "$${x}"}}
        json: {probe: '{"id": 12345678901234567890123}', capture: {id: json.id}}
        id: {when: json, run: test "$id" = 12345678901234567890123}
  says: ["6 passed"]

a value larger than a socket's buffer travels both ways:
  plugins: [probe]
  scenes:
    t:
      steps:
        - {run: seq 500000, capture: {big: stdout}}
        - {probe: {attach_as: "${big}"}, expect: {options.attach_as: "${big}"}}

a skip skips dependents, and owes no closer:
  plugins: [probe]
  scenes:
    open: {closed_by: shut, steps: [{probe: {skip: no device, fail: too late}, retry: 2}]}
    shut: {}
    t: {depends_on: open}
    u: {}
  trace: open u
  status: {open: skipped, t: skipped}
  says: [no device]

a step is retried until its expectation holds:
  plugins: [probe]
  scenes: {t: {steps: [{probe: , expect: {calls: 3}, retry: 2}]}}
  status: {t: passed}
  says: [flaky]

an objection yields to expect:
  plugins: [probe]
  scenes:
    unexpected: {steps: [{probe: {object: not so}}]}
    expected: {steps: [{probe: {object: not so}, expect: {calls: {gt: 0}}}]}
  exit: 1
  status: {unexpected: failed, expected: passed}

skip_if reads an act's results, unless the act has failed:
  plugins: [probe]
  scenes:
    holds: {steps: [{probe: {say: x, object: not so}, skip_if: {body: x}}]}
    does_not: {steps: [{probe: x, skip_if: {body: y}}]}
    failed: {steps: [{probe: {say: x, fail: broken}, skip_if: {body: x}}]}
  exit: 1
  status: {holds: skipped, does_not: passed, failed: failed}

expect_failure covers an act's verdict, but not bad input:
  plugins: [probe]
  scenes:
    fails: {steps: [{probe: {fail: broken}, expect_failure: true}]}
    objects: {steps: [{probe: {object: not so}, expect_failure: true}]}
    differs: {steps: [{probe: x, expect: {body: y}, expect_failure: true}]}
    succeeds: {steps: [{probe: x, expect_failure: true}]}
    bad_number: {steps: [{probe: {number: many}, expect_failure: true}]}
    undefined: {steps: [{probe: "${nothing}", expect_failure: true}]}
  exit: 1
  status: {fails: passed, objects: passed, differs: passed, succeeds: failed, bad_number: failed,
           undefined: failed}

explanations show only on failure or with -v:
  plugins: [probe]
  scenes: {good: {steps: [{probe: one}]}, bad: {steps: [{probe: {say: two, fail: broken}}]}}
  runs:
    - {exit: 1, says: [printed two, warned two, logged two, explained two], hides: [explained one]}
    - {args: history --run 1 -v, says: [logged one], hides: [explained one]}
    - {args: run s.yaml -v -R good, says: [explained one]}

secrets are masked in all that an act shows:
  plugins: [probe]
  secrets: [word]
  scenes:
    t: {steps: [{probe: {say: "a ${word}", attach_as: "${word}.txt", fail: "not ${word}"}}]}
    u: {steps: [{probe: {skip: "for ${word}"}}]}
  args: run s.yaml -v --var word=hunter22
  exit: 1
  status: {t: failed, u: skipped}
  says: &masked ["printed a ***", "warned a ***", "logged a ***", "explained a ***"]
  after: &nowhere |
    grep -rqF 'a ***' .insdog/runs && ! grep -r hunter22 .insdog report.json output &&
    ! find .insdog | grep hunter22

so is one that the act adds after showing it:
  plugins: [probe]
  scenes: {t: {steps: [{probe: {say: "a ${env.WORD}", secret: "${env.WORD}"}}]}}
  environment: {WORD: hunter22}
  args: run s.yaml -v
  status: {t: passed}
  says: *masked
  after: *nowhere

and one that a later step of the scene adds:
  plugins: [probe]
  scenes: {t: {steps: [{probe: "a ${env.WORD}"}, {probe: {secret: "${env.WORD}"}}]}}
  environment: {WORD: hunter22}
  args: run s.yaml -v
  status: {t: passed}
  says: *masked
  after: *nowhere

and one that the step captures:
  plugins: [probe]
  secrets: [word]
  scenes:
    t: {steps: [{probe: "a ${env.WORD}", capture: {word: {from: body, regex: "a (.*)"}}}]}
  environment: {WORD: hunter22}
  args: run s.yaml -v
  status: {t: passed}
  says: *masked
  after: *nowhere

attachments stay in their folder and never replace each other:
  plugins: [probe]
  scenes:
    t:
      steps:
        - probe: one
        - probe: two
        - probe: {say: three, attach_as: ../up.txt}
        - run: cd "$INSDOG_ARTIFACTS"; cat said.txt 2-said.txt _._up.txt
          expect: {stdout: onetwothree}

a service gets its words and environment as they are:
  plugins: [probe]
  vars: {text: "$${HOME} $(id)"}
  scenes:
    t:
      steps:
        - serve: {command: [sh, -c, 'echo "$1 $A"; exec sleep 60', sh, "${text}"], env: {A: "${text}"}}
          capture: {log: service.log, service: service.pid}
        - run: echo "$service" > service
        - file: {read: "${log}"}
          expect: {content: "${text} ${text}"}
          retry: {times: 500, interval: 20ms}
    missing: {steps: [{serve: [no-such-program]}]}
  exit: 1
  status: {t: passed, missing: failed}
  says: [no-such-program]
  after: gone "$(cat service)"

the crash of a plugin's service fails the run:
  plugins: [probe]
  scenes: {t: {depends_on: server, run: '. ./opened; kill -FPE "$service"'}}
  exit: 1
  status: {t: passed}
  says: [the service of 'server' ended unasked, SIGFPE]

a plugin's scenes are no tests of their own accord:
  plugins: [probe]
  scenes: {t: {}}
  trace: t

a plugin's scenes run in the folder of each scenario that uses them:
  files:
    a/s.yaml: &marks "{plugins: probe, scenes: {t: {depends_on: mark_folder}}}"
    b/t.yaml: *marks
  args: run a b
  after: ls a/by_shell a/by_act b/by_shell b/by_act

a plugin's service and folder end after its closer:
  plugins: [probe]
  scenes: {t: {depends_on: server, run: '. ./opened; kill -0 "$service"; test -d "$folder"'}}
  trace: server t close_server
  after: &all_closed '. ./opened; gone "$service" && test ! -e "$folder"'

they are recovered after a kill, even if the scenario is gone:
  plugins: [probe]
  scenes: {t: {depends_on: server, run: 'kill -KILL "$(cat pid)"'}}
  runs:
    - {exit: -9, after: &all_open '. ./opened; ! gone "$service" && test -d "$folder"'}
    - {args: state, says: ["closed by close_server; 1 service; 1 folder; owed by dead run"]}
    - {before: rm s.yaml, args: cleanup, trace: close_server, after: *all_closed}

a closer that uses an act is recovered with its options:
  plugins: [probe]
  scenes:
    open: {let: {name: ann}, closed_by: shut}
    shut: {steps: [{probe: "bye ${name}", expect: {body: bye ann}}]}
    t: {depends_on: open, run: 'kill -KILL "$(cat pid)"'}
  runs:
    - {exit: -9}
    - {args: cleanup -v, environment: {INSDOG_PLUGIN_PATH: ""}, says: [logged bye ann]}

a closer whose plugin is gone stays owed:
  plugins: [./probe.so]
  scenes: {t: {depends_on: server, run: 'kill -KILL "$(cat pid)"'}}
  runs:
    - {before: &copy 'cp "$INSDOG_PLUGIN_PATH/probe.so" .', exit: -9}
    - {before: rm probe.so, args: cleanup, exit: 1, says: [cannot load the plugin], after: *all_closed}
    - {args: state, says: [its closer failed]}

a changed library makes kept state stale, and a touched one does not:
  plugins: [./probe.so]
  scenes:
    by_act: {reuse: true, steps: [{probe: }]}
    by_chain: {reuse: true, prepared_by: member}
    member: {steps: [{probe: }]}
    unrelated: {reuse: true}
    t: {depends_on: [kept_server, by_act, by_chain, unrelated]}
  runs:
    - {before: *copy, after: *all_open}
    - before: touch probe.so
      status: {kept_server: reused, by_act: reused, by_chain: reused, unrelated: reused}
    - before: echo >> probe.so
      status: {kept_server: passed, by_act: passed, by_chain: passed, unrelated: reused}
      order: [close_server server]
      says: ["probe.so' changed"]
    - {args: cleanup, after: *all_closed}

a plugin built with the first header can use every function:
  plugins: [abi_v1]
  vars: {name: ann}
  execution: {main: [t, cut, skips, fails]}
  scenes:
    t:
      steps:
        - everything: {data: {list: [42, true, 1m]}, variables: {exported: "yes"}}
          expect: {made: {equals: {key1: [-1, ab, 12345678901234567890123, null]}}}
        - run: test "$exported" = yes; grep -x bytes "$INSDOG_ARTIFACTS/attached.txt"
    cut: {steps: [{cut: , expect: {start: abc}}]}
  args: run s.yaml -v
  exit: 1
  status: {t: passed, cut: failed, skips: skipped, fails: failed}
  says: ["logged ***", explained 1, held for matching, skipped 1, failed 1]

a plugin built with the second header can use every function that is new in it:
  plugins: [abi_v2]
  execution: {parallel: true}
  scenes:
    warns: {steps: [{warn: }]}
    errs: {steps: [{error: , expect_failure: true}]}
    unread: {steps: [{measure: , expect: {wanted: 0}}]}
    read: {steps: [{measure: , expect: {wanted: 1, costly: 1}}]}
    doubted: {steps: [{measure: , expect: {doubtful: 1}}]}
    holds: {steps: [{hold: }, {run: test ! -e held}, {hold: }]}
    alone: {order: {after: holds}, timeout: 20s, steps: [{alone: }]}
  args: run s.yaml -j 2
  exit: 1
  status: {warns: passed, errs: failed, unread: passed, read: passed, doubted: failed, holds: passed, alone: passed}
  stderr: [warned 2]
  says: [could not work 2, it is only a guess]

a plugin's act keeps a name that a bundled act has too:
  plugins: [namesake]
  scenes: {t: {steps: [{stop: , expect: {mine: 1}}, {receive: , expect: {mine: 1}}]}}
