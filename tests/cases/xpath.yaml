namespaces are written as the document has them:
  files:
    plain.xml: <multistatus xmlns="DAV:"><response id="1"><div>4</div></response></multistatus>
    prefixed.xml: <D:multistatus xmlns:D="DAV:"><D:response>a</D:response></D:multistatus>
  scenes:
    plain:
      run: cat plain.xml
      expect:
        xpath["//response[@id=1 and attribute::id]/child::div"]: [4]
        xpath["//div div 2 * count(/*)"]: 2
        xpath["namespace-uri(//response)"]: "DAV:"
        xpath["//other"]: {exists: false}
    prefixed: {run: cat prefixed.xml, expect: {'xpath["//D:response"][0]': a}}
    present: {run: cat plain.xml, expect: {'xpath["//response"]': {exists: false}}}
    no_prefix: {run: cat prefixed.xml, expect: {'xpath["//response"]': {exists: false}}}
    other_prefix: {run: cat prefixed.xml, expect: {'xpath["//d:response"]': {exists: false}}}
  exit: 1
  status: {plain: passed, prefixed: passed, present: failed, no_prefix: failed, other_prefix: failed}

a variable is a value:
  files: {a.xml: "<r><n k='a'>1</n><n k=\"x' or '1\">2</n></r>"}
  vars: {key: "x' or '1", second: "2"}
  scenes:
    t:
      run: cat a.xml
      expect:
        xpath["//n[@k=${key}]"]: [2]
        xpath["//n[@k='${key}']"]: [2]
        xpath["//n[${second}]"]: [2]

what is not a whole document cannot be judged:
  files: {word.txt: hidden}
  scenes:
    empty: {run: "true", expect: &absent {'xpath["//x"]': {exists: false}}}
    words: {run: echo no markup, expect: *absent}
    declared: {run: [echo, '<?xml version="1.0"?><p><b></p>'], expect: *absent}
    unfinished: {run: [echo, <Orders><Order>], expect: *absent}
    entity: {run: [echo, '<!DOCTYPE r [<!ENTITY e SYSTEM "word.txt">]><r>&e;</r>'], expect: *absent}
    deep: {run: "echo '<html>'; yes '<div>' | head -n 400; echo '<x>'", expect: *absent}
    bad_query: {run: [echo, <r/>], expect: {'xpath["//x["]': {exists: false}}}
  exit: 1
  status: {empty: failed, words: failed, declared: failed, unfinished: failed, entity: failed,
           deep: failed, bad_query: failed}
  hides: [hidden]

text is decoded once:
  scenes:
    latin:
      run: printf '<?xml version="1.0" encoding="ISO-8859-1"?><r>K\366ln</r>'
      expect: &city {'xpath["//r"]': [Köln]}
    decoded: {run: [echo, '<?xml version="1.0" encoding="ISO-8859-1"?><r>Köln</r>'], expect: *city}
    page: {run: [echo, '<html><meta charset="iso-8859-1"><r>Köln</r>'], expect: *city}
