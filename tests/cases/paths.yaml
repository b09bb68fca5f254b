queries give lists, and keys and indices give values:
  files:
    d.json: &shop '{"items": [{"id": 1, "name": "tea", "tags": ["a"]}, {"id": 2, "name": "mate"}],
      "count": 2, "none": null, "owner": {"id": 12345678901234567891}}'
  scenes:
    t:
      steps:
        - run: cat d.json
          expect:
            json.items[*].name: [tea, mate]
            json.items.*.id: [1, 2]
            json.items[::-1].id: [2, 1]
            json.items[1, 0].id: [2, 1]
            json..name: [tea, mate]
            json.items[?@.id == $.count].name: [mate]
            json.items[?@.tags && length(@.name) == 3].id: [1]
            json.items[?match(@.name, 'm.t')]: {exists: false}
            json.items[?search(@.name, 'm.t')].id: [2]
            json.items[?@.id == 9].tags[*]: {not: {exists: true}}
            json[?@.id == 12345678901234567891]: {length: 1}
            json[?@.id == 12345678901234567890]: []
            json.none.id: {exists: false}
            json.none[*]: {exists: false}
            $.items[-1].id: 2
            $.items.id: {exists: false}
          capture: {items: "json.items[*]"}
        - assert: {"items[?@.id > 1].name": [mate]}

plain keys keep their meaning:
  files:
    d.json: '{"a-b c": 1, "l": [5, 6], "m": {"*": 2, "0": 3, "1:2": 4, "a,b": 5, "?": 6, "a\\n": 7},
      "x.y": 8}'
  vars: {rest: l.1, key: x.y}
  scenes:
    t:
      steps:
        - run: cat d.json
          expect:
            json.a-b c: 1
            json[a-b c]: 1
            json.l.0: 5
            json.l["1"]: 6
            json.m.*: 2
            json.m[*]: 2
            json.m[0]: 3
            json.m[1:2]: 4
            json.m[a,b]: 5
            json.m[?]: 6
            json.m["a\n"]: 7
            json.${rest}: 6
            json["${key}"]: 8
            $.m.*: {length: 6}

a variable in a filter is a value:
  files:
    d.json: '[{"id": 2, "name": "a", "on": true}, {"id": 3, "name": "x'' || @.name != ''"}]'
  vars: {name: "x' || @.name != '", two: "2", truth: "true", key: name}
  scenes:
    t:
      run: cat d.json
      expect:
        json[?@.name == ${name}].id: [3]
        json[?@.name == '${name}'].id: [3]
        json[?@.id == ${two}].id: [2]
        json[?${two} < @.id].id: [3]
        json[?@.on == ${truth}].id: [2]
        json[?@[${key}] == 'a'].${key}: [a]
        json[?@.id == '2']: {exists: false}
        $[?@.id == ${two}].name: [a]

a path that cannot be judged fails however it is negated:
  files: {d.json: *shop}
  scenes:
    name_in_list: {run: cat d.json, expect: {json.items.id: {exists: false}}}
    name_in_match: {run: cat d.json, expect: {"json.items[*].tags.x": {exists: false}}}
    name_in_text: {run: cat d.json, expect: {stdout.id: {not: {exists: true}}}}
    search_in_text: {run: cat d.json, expect: {stdout..id: {exists: false}}}
    below_missing: {run: cat d.json, expect: {"json.itmes[*].id": {exists: false}}}
    below_missing_in_all: {run: cat d.json, expect: {"json.items[*].tgas[*]": {exists: false}}}
    slice_of_mapping: {run: cat d.json, expect: {"json.owner[0:1]": {exists: false}}}
    pattern: {run: cat d.json, expect: {'json.items[?search(@.name, "\\w")]': {exists: false}}}
    skipping: {run: cat d.json, skip_if: {json.items.id: {exists: false}}}
    inverted: {run: cat d.json, expect_failure: true, expect: {json.items.id: {exists: true}}}
    variable: {assert: {"nobody[*].id": {exists: false}}}
    capture: {run: cat d.json, capture: {x: "json.items[?@.id == 9]"}}
  exit: 1
  status: {name_in_list: failed, name_in_match: failed, name_in_text: failed, search_in_text: failed,
    below_missing: failed, below_missing_in_all: failed, slice_of_mapping: failed, pattern: failed,
    skipping: failed, inverted: failed, variable: failed, capture: failed}
  says: [cannot be judged, has no names, "did you mean 'items'", not I-Regexp, matches nothing]

a query that grows without bound is stopped:
  files: {d.json: "[[[[[[[[1]]]]]]]]"}
  vars: {many: "[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]"}
  scenes:
    t: {run: cat d.json, expect: {"json${many}${many}${many}${many}${many}${many}.x": {exists: false}}}
  exit: 1
  says: [too many matches]

invalid paths are found when the file is loaded:
  scenes:
    a: {run: "true", expect: {"json.items[?@.id = ${id}]": 1}}
    b: {run: "true", capture: {x: "$.a-b"}}
    c: {run: "true", skip_if: {"json.items[": 1}}
    d: {assert: {"items[?size(@) > 1]": 1}}
  args: check s.yaml
  exit: 2
  says: ["'json.items[?@.id = ${id}]' is not a path", "'$.a-b' is not a path",
    "'json.items[' is not a path", the functions are]

nothing lies below null, a boolean, a number or an empty list:
  files:
    d.json: '{"none": null, "off": false, "n": 0, "empty": [], "word": "", "mixed": [[], "a", 1],
              "rows": [{"id": 1}], "some": [[], {"id": 1}]}'
  scenes:
    absent:
      run: cat d.json
      expect:
        json.none.a: {exists: false}
        json.off.a.b: {exists: false}
        json.n[0]: {exists: false}
        json.empty.a: {exists: false}
        json.off[*]: {exists: false}
        json.n..a: {exists: false}
        json.none.a[*].b: {exists: false}
        json.empty[0].a[*]: {exists: false}
        json.rows[*].id.a: {exists: false}
        json.some[*].id: [1]
    not_skipped: {run: cat d.json, skip_if: [{json.off.a: 1}, {json.empty.a: 1}, {"json.n[*]": []}]}
    negated: {run: cat d.json, expect: {json.off.a: {not: 1}}}
    no_list: {run: cat d.json, expect: {"json.off[*]": {length: 0}}}
    text: {run: cat d.json, expect: {json.word.a: {exists: false}}}
    text_among_them: {run: cat d.json, expect: {"json.mixed[*].a": {exists: false}}}
  exit: 1
  status: {absent: passed, not_skipped: passed, negated: failed, no_list: failed, text: failed,
           text_among_them: failed}
  says: ["json.off.a is missing: json.off is", "json.word.a cannot be judged"]

a capture takes the only match:
  files: {d.json: '{"a": ["x-1"], "b": [1, 2]}', d.xml: "<r><i>7</i></r>"}
  scenes:
    single:
      steps:
        - {run: cat d.json, capture: {v: {from: "json.a[*]", one: true, regex: '-(\d)$'}}}
        - {run: cat d.xml, capture: {w: {from: 'xpath["//i"]', one: true}}}
        - assert: {v: 1, w: 7}
    several: {run: cat d.json, capture: {v: {from: "json.b[*]", one: true}}}
    none: {run: cat d.json, capture: {v: {from: "json.b[?@ > 2]", one: true}}}
  exit: 1
  status: {single: passed, several: failed, none: failed}
  says: ["has 2 matches, not one"]
