# Matchers as a user meets them. tests/unit/test_verdicts.c has each against each kind of value.
expect_failure does not cover what cannot be judged:
  scenes:
    mismatch: {run: echo 1, expect: {stdout: {gt: 5}}, expect_failure: true}
    objection: {run: echo 1; exit 1, expect: {stdout: 1}, expect_failure: true}
    no_number: {run: echo a, expect: {stdout: {gt: 5}}, expect_failure: true}
    missing: {run: "echo {}", expect: {json.a: 1}, expect_failure: true}
    behind_objection: {run: echo a; exit 1, expect: {stdout: {gt: 5}}, expect_failure: true}
    behind_mismatch: {run: echo a, expect: {exit: 3, stdout: {gt: 5}}, expect_failure: true}
  exit: 1
  status: {mismatch: passed, objection: passed, no_number: failed, missing: passed,
           behind_objection: failed, behind_mismatch: failed}
skip_if fails on what cannot be judged, but is not met by a missing value:
  scenes:
    no_number: {run: echo a, skip_if: {stdout: {gt: 5}}}
    missing: {run: "echo {}", skip_if: {json.reason: busy}}
    missing_negated: {run: "echo {}", skip_if: {json.reason: {not: busy}}}
  exit: 1
  status: {no_number: failed, missing: passed, missing_negated: passed}
not with a list against output is refused when the file is read:
  scenes: {t: {run: echo ERROR, expect: {stdout: {not: [ERROR, FATAL]}}}}
  exit: 2
  says: [one_of]
a wrong operand against output is refused when the file is read:
  scenes: {t: {run: echo a, expect: {stdout: {is_a: strng, close_to: 5}}}}
  exit: 2
  says: ["'is_a' needs string", "'close_to' needs {value"]
check warns of what cannot be meant:
  files:
    s.yaml: |
      scenes:
        t:
          run: echo 1
          expect: {json.a: {not: ~}, json.b: {contains: {id: {gt: 0}}}, stdout: {is_a: number}}
  args: check s.yaml
  says: ["'not: null'", any_item, always a string]
a mapping with the name of a matcher that is not reserved can be data:
  scenes:
    t:
      run: [echo, '{"a": {"starts_with": "a", "other": "b"}, "b": {"is_a": "dog"}}']
      expect: {json.a: {starts_with: a, other: b}, json.b: {is_a: dog}}
a captured value keeps its type:
  scenes:
    t:
      steps:
        - {run: echo 42, capture: {text: stdout, number: json}}
        - assert: {text: {is_a: string}, number: {is_a: integer}}
short values are said once:
  scenes: {t: {run: echo tea, expect: {stdout: mate}}}
  exit: 1
  says: ['expected "mate", got "tea\n"']
  hides: ["expected:", "actual:"]
failures that point are masked:
  vars: {token: 'hunter"2-secret'}
  secrets: [token]
  files: {d.json: '[{"key": "hunter\"2-secret", "hunter\"2-secret": 1}]'}
  scenes:
    whole: {run: cat d.json, expect: {json: [{key: other}]}}
    item: {run: cat d.json, expect: {json: {any_item: {key: other}}}}
    order: {run: cat d.json, expect: {json: {in_any_order: []}}}
  exit: 1
  says: ['json[0].key is "***", not "other"', 'json[0].key: expected "other", got "***"']
  hides: [hunter]
the texts that xpath finds are a list:
  scenes: {t: {run: echo '<a>x</a>', expect: {'xpath["//a"]': {equals: [x], not: [y]}}}}
  hides: [warning]
