numbers are exact:
  scenes:
    cents:
      run: [echo, '19.99']
      expect: {json: {matches_schema: {multipleOf: 0.01}}}
    part_of_a_cent:
      run: [echo, '19.991']
      expect: {json: {matches_schema: {multipleOf: 0.01}}}
    huge:
      run: [echo, '1e400']
      expect: {json: {matches_schema: {type: integer, multipleOf: 1024}}}
    huge_third:
      run: [echo, '1e400']
      expect: {json: {matches_schema: {multipleOf: 3}}}
    one_above:
      run: [echo, '9007199254740993']
      expect: {json: {matches_schema: {maximum: 9007199254740992}}}
    repeat:
      run: [echo, '[1, 1.0]']
      expect: {json: {matches_schema: {uniqueItems: true}}}
    text:
      run: [echo, '"42"']
      expect: {json: {matches_schema: {type: integer}}}
  exit: 1
  status:
    cents: passed
    part_of_a_cent: failed
    huge: passed
    huge_third: failed
    one_above: failed
    repeat: failed
    text: failed
OpenAPI 3.0 keywords:
  scenes:
    nullable:
      run: [echo, 'null']
      expect: {json: {matches_schema: {type: string, nullable: true}}}
    plain:
      run: [echo, 'null']
      expect: {json: {matches_schema: {type: string}}}
    around:
      run: [echo, 'null']
      expect: {json: {matches_schema: {allOf: [{type: object}], nullable: true}}}
    unlisted:
      run: [echo, 'null']
      expect: {json: {matches_schema: {enum: [a], nullable: true}}}
    edge:
      run: [echo, '0']
      expect: {json: {matches_schema: {minimum: 0, exclusiveMinimum: true}}}
    inclusive:
      run: [echo, '0']
      expect: {json: {matches_schema: {minimum: 0, exclusiveMinimum: false}}}
  exit: 1
  status:
    nullable: passed
    plain: failed
    around: passed
    unlisted: failed
    edge: failed
    inclusive: passed
patterns mean what they do in ECMAScript:
  scenes:
    final_newline:
      run: [echo, '"a\n"']
      expect: {json: {matches_schema: {pattern: ^a$}}}
    wide_space:
      run: [echo, '"\u00a0"']
      expect: {json: {matches_schema: {pattern: '^[\s-x]$'}}}
    escapes:
      run: [echo, '"A\u00e9"']
      expect: {json: {matches_schema: {pattern: '^\u0041\p{Letter}$'}}}
    hyphen:
      run: [echo, '"a-b"']
      expect: {json: {matches_schema: {pattern: '^[\w-.]+$'}}}
  exit: 1
  status:
    final_newline: failed
    wide_space: passed
    escapes: passed
    hyphen: passed
unevaluated members:
  scenes:
    seen:
      run: [echo, '{"a": 1}']
      expect: {json: {matches_schema: {allOf: [{properties: {a: true}}], unevaluatedProperties: false}}}
    unseen:
      run: [echo, '{"a": 1, "b": 2}']
      expect: {json: {matches_schema: {allOf: [{properties: {a: true}}], unevaluatedProperties: false}}}
    failed_alternative:
      run: [echo, '{"a": 1}']
      expect: {json: {matches_schema: {anyOf: [{properties: {a: false}}, true], unevaluatedProperties: false}}}
  exit: 1
  status:
    seen: passed
    unseen: failed
    failed_alternative: failed
what cannot be judged fails under not:
  files:
    api.yaml: |
      openapi: 3.1.0
      components:
        schemas:
          Text: {type: string, properties: {type: {type: string}}}
          Dangling: {type: string, items: {$ref: "#/nowhere"}}
          Misspelt: {type: string, requried: [a]}
          Remote: {$ref: "https://example.invalid/s.json"}
          Dynamic: {$dynamicRef: "#a"}
          Endless: {$ref: "#/components/schemas/Endless"}
    empty.yaml: ""
  scenes:
    text:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Text"}}}
    dangling:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Dangling"}}}
    misspelt:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Misspelt"}}}
    remote:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Remote"}}}
    dynamic:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Dynamic"}}}
    endless:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Endless"}}}
    txet:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Txet"}}}
    whole:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: api.yaml}}}
    names:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "api.yaml#/components/schemas/Text/properties"}}}
    missing:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: none.json}}}
    empty:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: empty.yaml}}}
  exit: 1
  status:
    text: passed
    dangling: failed
    misspelt: failed
    remote: failed
    dynamic: failed
    endless: failed
    txet: failed
    whole: failed
    names: failed
    missing: failed
    empty: failed
  says:
    - "'#/nowhere' leads nowhere"
    - did you mean 'required'?
    - did you mean 'Text'?
    - nothing is fetched
    - "'$dynamicRef' is not supported"
    - depth limit
    - whole OpenAPI document
    - does not lead to a schema
a bad inline schema is refused before anything runs:
  scenes:
    a: {run: echo 1, expect: {json: {matches_schema: {requried: [a]}}}}
    b: {run: echo 1, expect: {json: {not: {matches_schema: {$ref: "#/$defs/a"}}}}}
    c: {run: echo 1, expect: {json: {matches_schema: {type: text}}}}
    d: {run: echo 1, expect: {json: {matches_schema: {pattern: (}}}}
  exit: 2
  ran: ""
  says: ["did you mean 'required'?", leads nowhere, "'type' must be", "the pattern '(' is invalid"]
files are relative to the scene, and failures point:
  files:
    sub/t.yaml: |
      scenes:
        t:
          run: [echo, '[1, -1, -2, -3, -4, -5, -6]']
          expect: {json: {matches_schema: shapes/list.json}}
    sub/shapes/list.json: '{"$id": "https://example.invalid/list", "items": {"$ref": "n.yaml#n"}}'
    sub/shapes/n.yaml: "$defs: {N: {$anchor: n, minimum: 0}}"
  args: run sub/t.yaml
  exit: 1
  says: ["json[1] = -1 fails minimum: 0 (shapes/n.yaml#/$defs/N/minimum)", and 1 more]
a file that changes within a run is read again:
  scenes:
    t:
      steps:
        - {run: "echo 'const: 1' > c.yaml; echo 1", expect: {json: {matches_schema: c.yaml}}}
        - {run: "echo 'const: 2' > c.yaml; echo 2", expect: {json: {matches_schema: c.yaml}}}
  status: {t: passed}
an inline schema is a template, and a file is not:
  vars: {n: 3}
  files: {c.json: '{"const": "${n}"}'}
  scenes:
    inline: {run: echo 3, expect: {json: {matches_schema: {minimum: "${n}", maximum: "${n}"}}}}
    file: {run: [echo, '"$${n}"'], expect: {json: {matches_schema: c.json}}}
  status: {inline: passed, file: passed}
output is not taken for JSON:
  scenes:
    slip: {run: "echo {}", expect: {stdout: {matches_schema: {required: [a]}}}}
    text: {run: echo ab, expect: {stdout: {matches_schema: {type: string, maxLength: 2}}}}
  exit: 1
  status: {slip: failed, text: passed}
  says: [use the path 'json']
secrets in a failure are masked:
  vars: {token: hunter/two2}
  secrets: [token]
  scenes:
    t:
      run: [echo, '{"${token}": "${token}"}']
      expect: {json: {matches_schema: {properties: {"${token}": {const: "x${token}"}}}}}
  exit: 1
  says: [fails const]
  hides: [hunter]
