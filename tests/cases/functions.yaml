a function in vars has one value, for shared scenes too:
  files:
    lib.yaml: |
      vars: {loud: "${upper(id)}", id: "${uuid()}"}
      env: {MARK: "${uuid()}"}
      scenes:
        shared: {scope: run, let: {seen: "${loud}"}}
    s.yaml: |
      include: lib.yaml
      scenes:
        t:
          depends_on: shared
          steps:
            - {run: echo "$MARK", capture: {mark: stdout}}
            - run: test "$mark" = "$MARK"
            - let: {fresh: "${uuid()}"}
            - assert: {seen: "${upper(id)}", id: {is_a: uuid}, fresh: {not: "${uuid()}"}}
  status: {t: passed}

functions work in rows and filters, and shell text stays the shell's:
  scenes:
    t:
      matrix: [{n: "${add(1, 1)}"}]
      run: |
        echo '{"items": [{"id": 2}, {"id": 3}]}'; echo '${nothing(n)}' >> "$TRACE"
      expect: {"json.items[?(@.id == ${add(n, 1)})].id": [3]}
  trace: t ${nothing(n)}

a wrong call is found before anything runs:
  files:
    s.yaml: |
      scenes:
        a: {run: echo a >> "$TRACE"}
        b: {let: {x: "${uuidd()}", y: "${add(1)}"}}
  exit: 2
  trace: ""
  says: ["s.yaml:3:", "did you mean 'uuid'?", "takes 2 arguments"]

a variable that looks like a call wins:
  vars: {"uuid()": mine, "f(x)": "1"}
  scenes:
    t: {run: [test, "${uuid()} ${f(x)} ${g(y)}", "=", mine 1 2]}
  args: run s.yaml --var "g(y)=2"

what is made from a secret is masked, also when it comes from the store:
  files:
    s.yaml: |
      secrets: [password]
      vars: {password: hunter-two, early: "${upper(password)}"}
      scenes:
        login: {reuse: true, let: {late: "${sha256(password)}"}, closed_by: logout}
        logout: {run: echo "closing <$late>"; false}
        t: {depends_on: login, run: echo "<$early|$late>"; false}
  runs:
    - {exit: 1, says: ["<***|***>"]}
    - {exit: 1, says: ["<***|***>", reused]}
    - {args: cleanup, exit: 1, says: ["closing <***>"]}

an export that only an argument names counts for reuse:
  files:
    word: a
    s.yaml: |
      scenes:
        read: {run: cat word, capture: {word: stdout}}
        fine: {run: "true"}
        seed:
          depends_on: read
          reuse: {check: fine}
          run: echo "$W" >> "$TRACE"
          env: {W: "${upper(word)}"}
        t: {depends_on: seed}
  runs: [{trace: A}, {trace: ""}, {before: echo b > word, trace: B}]

an export that hides --var is warned of:
  scenes: {t: {let: {base: local}}}
  args: run s.yaml --var base=staging
  says: ["'t' sets 'base', which hides"]

an undefined variable names the scene that exports it:
  scenes:
    login: {let: {token: a}}
    hidden: {let: {key: a}, export: []}
    t: {run: [echo, "${token}"]}
    u: {assert: {key: a}}
  exit: 1
  says: ["add 'depends_on: login'", "'hidden' sets it, but its 'export' leaves it out"]

a template where none is expanded is warned of:
  scenes:
    a: {disabled: "${skip}"}
    b: {resource_lock: "db-${n}"}
  says: ["not expanded in 'disabled'", "not expanded in 'resource_lock'"]
