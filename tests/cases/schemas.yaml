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
    misspelt: passed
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
    - "'#a' names no $anchor"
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
a schema is read by the draft that it names:
  files:
    four.yaml: |
      $schema: http://json-schema.org/draft-04/schema#
      definitions: {n: {id: "#n", type: number}, unused: {$ref: "#/nowhere"}}
      items: [{$ref: "#n", maximum: 0}, {const: 1}]
      additionalItems: false
    seven.yaml: |
      $schema: http://json-schema.org/draft-07/schema#
      dependencies: {card: [address], gift: {required: [note]}}
  scenes:
    later_keywords:
      run: [echo, '[5, 2]']
      expect: {json: {matches_schema: four.yaml}}
    by_id:
      run: [echo, '["a"]']
      expect: {json: {not: {matches_schema: four.yaml}}}
    too_long:
      run: [echo, '[1, 1, 1]']
      expect: {json: {not: {matches_schema: four.yaml}}}
    complete:
      run: [echo, '{"card": 1, "address": 2}']
      expect: {json: {matches_schema: seven.yaml}}
    no_address:
      run: [echo, '{"card": 1}']
      expect: {json: {not: {matches_schema: seven.yaml}}}
    no_note:
      run: [echo, '{"gift": 1}']
      expect: {json: {not: {matches_schema: seven.yaml}}}
  exit: 0
  says: ["'maximum' checks nothing beside '$ref'", "'const' checks nothing"]
the outermost dynamic anchor wins:
  files:
    menu.yaml: |
      $dynamicAnchor: entry
      properties: {sub: {$dynamicRef: "#entry"}}
    closed.yaml: |
      {$dynamicAnchor: entry, $ref: menu.yaml, unevaluatedProperties: false}
    menu19.yaml: |
      $recursiveAnchor: true
      properties: {sub: {$recursiveRef: "#"}}
    closed19.yaml: |
      $schema: https://json-schema.org/draft/2019-09/schema
      $recursiveAnchor: true
      $ref: menu19.yaml
      unevaluatedProperties: false
  scenes:
    open:
      run: [echo, '{"sub": {"x": 1}}']
      expect: {json: {matches_schema: menu.yaml}}
    closed:
      run: [echo, '{"sub": {"x": 1}}']
      expect: {json: {not: {matches_schema: closed.yaml}}}
    fits:
      run: [echo, '{"sub": {}}']
      expect: {json: {matches_schema: closed.yaml}}
    open19:
      run: [echo, '{"sub": {"x": 1}}']
      expect: {json: {matches_schema: menu19.yaml}}
    closed19:
      run: [echo, '{"sub": {"x": 1}}']
      expect: {json: {not: {matches_schema: closed19.yaml}}}
  exit: 0
an OpenAPI document is read by its version:
  files:
    old.yaml: |
      openapi: 3.0.3
      components:
        schemas:
          Name: {type: string, nullable: true}
          Pin: {type: string, writeOnly: true}
          Base: {properties: {pin: {$ref: "#/components/schemas/Pin"}}}
          Card:
            allOf: [{$ref: "#/components/schemas/Base"}, {required: [id, pin]}]
            not: {required: [pin]}
    new.yaml: |
      openapi: 3.1.0
      components:
        schemas:
          Name: {type: string, nullable: true}
          Nest: {$recursiveAnchor: true, type: array, items: {$recursiveRef: "#"}}
    plain.yaml: |
      {required: [pin], properties: {pin: {writeOnly: true}}}
  scenes:
    null_in_old:
      run: [echo, 'null']
      expect: {json: {matches_schema: "old.yaml#/components/schemas/Name"}}
    null_in_new:
      run: [echo, 'null']
      expect: {json: {not: {matches_schema: "new.yaml#/components/schemas/Name"}}}
    null_in_a_draft:
      run: [echo, 'null']
      expect: {json: {matches_schema: {$schema: "http://json-schema.org/draft-07/schema#", type: string, nullable: true}}}
    no_pin:
      run: [echo, '{"id": 1}']
      expect: {json: {matches_schema: "old.yaml#/components/schemas/Card"}}
    no_id:
      run: [echo, '{}']
      expect: {json: {not: {matches_schema: "old.yaml#/components/schemas/Card"}}}
    outside_openapi:
      run: [echo, '{}']
      expect: {json: {not: {matches_schema: plain.yaml}}}
    nested:
      run: [echo, '[[]]']
      expect: {json: {matches_schema: "new.yaml#/components/schemas/Nest"}}
    not_nested:
      run: [echo, '[[1]]']
      expect: {json: {not: {matches_schema: "new.yaml#/components/schemas/Nest"}}}
  exit: 0
YAML numbers, and schemas named as keywords:
  files:
    n.yaml: |
      title: {multipleOf: .01, minimum: -.5, maximum: +2.}
      required: {enum: [.5]}
      properties: {type: string}
  scenes:
    cents:
      run: [echo, '0.25']
      expect: {json: {matches_schema: "n.yaml#/title"}}
    low:
      run: [echo, '-0.51']
      expect: {json: {not: {matches_schema: "n.yaml#/title"}}}
    high:
      run: [echo, '2.01']
      expect: {json: {not: {matches_schema: "n.yaml#/title"}}}
    listed:
      run: [echo, '0.5']
      expect: {json: {matches_schema: "n.yaml#/required"}}
    no_text:
      run: [echo, '1']
      expect: {json: {not: {matches_schema: "n.yaml#/properties"}}}
  exit: 0
large counts, surrogates and unset groups in patterns:
  scenes:
    short:
      run: [echo, '"1"']
      expect: {json: {matches_schema: {pattern: '^\d{1,100000}$'}}}
    longest:
      run: printf '"%0100000d"' 0
      expect: {json: {matches_schema: {pattern: '^\d{1,100000}$'}}}
    too_long:
      run: printf '"%0100001d"' 0
      expect: {json: {not: {matches_schema: {pattern: '^\d{1,100000}$'}}}}
    empty:
      run: [echo, '""']
      expect: {json: {not: {matches_schema: {pattern: '^\d{1,100000}$'}}}}
    no_surrogate:
      run: [echo, '"aé"']
      expect: {json: {matches_schema: {pattern: '^[^\uD800-\uDFFF]+$'}}}
    up_to_one:
      run: [echo, '"é"']
      expect: {json: {matches_schema: {pattern: '^[a-\uD800]$'}}}
    unquoted:
      run: [echo, '"a"']
      expect: {json: {matches_schema: {pattern: '^(")?\w+\1$'}}}
    unclosed:
      run: [echo, '"<a"']
      expect: {json: {not: {matches_schema: {pattern: '^(?<q><)?\w+\k<q>$'}}}}
  exit: 0
a missing document matters only to a value that reaches it:
  files:
    p.yaml: |
      $id: https://example.invalid/p.yaml
      properties: {a: {$ref: "https://example.invalid/n.yaml"}, b: {$ref: "https://other.invalid/b"}}
    n.yaml: "type: number"
  scenes:
    beside: {run: [echo, '{"a": "x"}'], expect: {json: {not: {matches_schema: p.yaml}}}}
    reached: {run: [echo, '{"b": 1}'], expect: {json: {matches_schema: p.yaml}}}
    negated: {run: [echo, '{"b": 1}'], expect: {json: {not: {matches_schema: p.yaml}}}}
  exit: 1
  status: {beside: passed, reached: failed, negated: failed}
check warns of a broken schema file, but not of one that a step may write:
  files:
    bad.yaml: "type: text"
    slip.yaml: "{type: object, requried: [a]}"
    named.yaml: "Order: {type: object}"
    t.yaml: |
      scenes:
        a: {run: echo 1, expect: {json: {matches_schema: bad.yaml}}}
        b: {run: echo 1, expect: {json: {matches_schema: slip.yaml}}}
        c: {run: echo 1, expect: {json: {matches_schema: named.yaml}}}
        d: {run: echo 1, expect: {json: {matches_schema: later.yaml}}}
  args: check t.yaml
  exit: 0
  says: ["'type' must be", "did you mean 'required'?", "if 'Order' is a schema"]
  hides: [cannot read]
a change in a file that is referred to is seen:
  files: {a.yaml: "$ref: b.yaml"}
  scenes:
    t:
      steps:
        - {run: "echo 'const: 1' > b.yaml; echo 1", expect: {json: {matches_schema: a.yaml}}}
        - {run: "echo 'const: 2' > b.yaml; echo 2", expect: {json: {matches_schema: a.yaml}}}
  status: {t: passed}
