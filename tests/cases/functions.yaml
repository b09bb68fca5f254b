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

hmac_sha256 takes keys that are shorter and longer than a block:
  vars: {block: kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk}
  scenes:
    t:
      steps:
        - let: {longer: "${block}k"}
        - let:
            empty: ${hmac_sha256("", "body")}
            full: ${hmac_sha256(block, "body")}
            hashed: ${hmac_sha256(longer, "body")}
        - assert:
            empty: 7ec3619ea7f921721b6d8bec83ea2d0c6d557e0b164daf577e62c8cc88ed74ae
            full: 2e213d30b446410b3c21ed0982394dd2add15ccc4da5abab1cac32e7fd6eb01f
            hashed: 2da24f5c5e8c4884fbeebd56a313b1578530a805d626213a9338445723ad28f6
  status: {t: passed}

text is split, joined, replaced and decoded, beside variables of those names:
  vars: {split: "a--b----", join: [1, x, [2]], replace: aaa, none: []}
  scenes:
    t:
      steps:
        - let:
            parts: ${split(split, "--")}
            joined: <${join(join, ", ")}${join(none, ",")}>
            replaced: ${replace(replace, "aa", "aab")} ${replace}
            decoded: ${url_decode("%C3%a9+%2541")}
        - assert: {parts: [a, b, "", ""], joined: "<1, x, [2]>", replaced: aaba aaa, decoded: é+%41}
  status: {t: passed}

text functions refuse what they cannot do:
  vars: {big: "${random_text(65536)}"}
  scenes:
    cut: {let: {x: '${url_decode("a%4")}'}}
    empty: {let: {x: '${replace("a", "", "b")}'}}
    text: {let: {x: '${join("a", ",")}'}}
    huge: {let: {x: '${replace(big, "a", big)}'}}
  exit: 1
  says: [two hexadecimal digits, cannot look for empty text, needs a list, "replace() would give more"]

a secret in any argument masks the result:
  files:
    s.yaml: |
      secrets: [password]
      vars: {password: hunter-second}
      scenes:
        t:
          steps:
            - let:
                mac: ${hmac_sha256(password, "body")}
                parts: ${split(password, "-")}
                put: ${replace("(x)", "x", password)}
            - {run: echo "<$mac|$PART|$put>"; false, env: {PART: "${parts[1]}"}}
  exit: 1
  says: ["<***|***|***>"]
