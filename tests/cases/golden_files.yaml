a structure is written as sorted JSON, and a difference has a diff:
  scenes: {t: {run: cat said, expect: {json: {equals_file: new/a.json}}}}
  files: {said: '{"b": [1.10], "a": {}}', wanted: "{\n  \"a\": {},\n  \"b\": [\n    1.10\n  ]\n}\n"}
  runs:
    - {args: run s.yaml --update-files, says: [updated new/a.json], after: cmp wanted new/a.json}
    - {args: run s.yaml --update-files, hides: [updated]}
    - {before: sed -i 's/1.10/"1.10"/' said, exit: 1, says: ['+    "1.10"', --update-files]}

a file saved on Windows still fits:
  scenes: {t: {run: "echo a; echo b", expect: {stdout: {equals_file: a.txt}}}}
  runs:
    - {before: printf '\357\273\277a\r\nb\r\n' > a.txt}
    - {before: printf '\377\376a\0\n\0b\0' > a.txt}

only a plain check of a passing step writes:
  secrets: [word]
  vars: {word: Gr33nTea}
  scenes:
    negated: {run: echo a, expect: {stdout: {not: {equals_file: out/a}}}}
    skipping: {run: echo a, skip_if: {stdout: {equals_file: out/b}}}
    inverted: {run: echo a, expect: {stdout: {equals_file: out/c}}, expect_failure: true}
    failing: {run: echo a, expect: {stdout: {equals_file: out/d}, stderr: x}}
    secret: {run: echo "x$word" | base64, expect: {stdout: {equals_file: out/e}}}
    cut: {run: head -c 17000000 /dev/zero, expect: {stdout: {equals_file: out/f}}}
  args: run s.yaml --update-files
  exit: 1
  status: {negated: failed, skipping: failed, inverted: failed, failing: failed, secret: failed, cut: failed}
  says: [holds a secret]
  after: test ! -e out

two steps cannot want different content in one file:
  scenes:
    first: {run: echo a, expect: {stdout: {equals_file: g}}}
    same: {steps: [{let: {v: a}}, {assert: {v: {equals_file: g}}}]}
    other: {run: echo b, expect: {stdout: {equals_file: ./g}}}
  args: run s.yaml --update-files
  exit: 1
  status: {first: passed, same: passed, other: failed}
  after: grep -qx a g

only text may differ in its final newlines, and never for same_bytes_as:
  files: {lf: "a\n", crlf: "a\r\n"}
  scenes:
    nul: {run: printf 'a\0\n' > n; printf 'a\0', expect: {stdout: {equals_file: n}}}
    high: {run: printf '\377\n' > h; printf '\377', expect: {stdout: {equals_file: h}}}
    whole: {run: printf '\377\0\n' | tee w, expect: {stdout: {equals_file: w, same_bytes_as: w}}}
    short: {run: printf a, expect: {stdout: {same_bytes_as: lf}}}
    other: {run: cat lf, expect: {stdout: {not: {same_bytes_as: crlf}}}}
    missing: {run: cat lf, expect: {stdout: {not: {same_bytes_as: none}}}}
  exit: 1
  status: {nul: failed, high: failed, whole: passed, short: failed, other: passed, missing: failed}
  says: ["differs from lf at byte 2; its size is 1, the file's 2", none does not exist]

same_bytes_as is a field of a mapping:
  files: {d.json: '[{"same_bytes_as": "a"}, {"same_bytes_as": "b", "id": 2}]'}
  scenes:
    t:
      run: cat d.json
      expect:
        json[0]: {same_bytes_as: a}
        json[1]: {not: {same_bytes_as: b}}
        json: {any_item: {same_bytes_as: b}}
  status: {t: passed}
