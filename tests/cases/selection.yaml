tag expressions:
  scenes: {a: {tags: [smoke]}, b: {tags: [smoke, slow]}, c: {tags: [api]}, d: {tags: [not api]}}
  runs:
    - {args: run s.yaml --tag "api or smoke and not slow", trace: a c}
    - {args: run s.yaml --tag "not api", trace: d}
    - {args: 'run s.yaml --exclude-tag "not (api, slow)"', trace: b c}
    - {args: run s.yaml --tag "(api or", exit: 2, says: [expected a tag at column 8]}
    - {args: list s.yaml --tags, says: ["2  smoke", "1  not api"]}
    - {args: list s.yaml --tags --format json, says: ['{"tag":"smoke","tests":2}']}
a word that is no expression is a tag, even one that no file has:
  scenes: {a: {tags: [bug(7)]}, b: {tags: [slow]}, c: {}}
  runs:
    - {args: run s.yaml --exclude-tag "bug(12)", trace: a b c}
    - {args: 'run s.yaml --exclude-tag "bug(12),slow"', trace: a c}
    - {args: 'run s.yaml --tag "bug(12), bug(7)"', trace: a}
    - {args: run s.yaml --tag not --tag slow, trace: b}
    - {args: run s.yaml --tag "not(slow)", trace: a c}
    - {args: 'run s.yaml --tag "(fast, slow"', exit: 2, says: [at column 12]}
selecting by scenario:
  files:
    s.yaml: |
      name: base
      scenes: {a: {run: echo a >> "$TRACE"}}
      ---
      name: orders
      depends_on: base
      scenes: {b: {run: echo b >> "$TRACE"}}
      ---
      name: other
      scenes: {c: {run: echo c >> "$TRACE"}}
  runs:
    - {args: run s.yaml --scenario orders, trace: a b}
    - {args: check s.yaml --scenario ordres, exit: 2, says: ["did you mean 'orders'?"]}
