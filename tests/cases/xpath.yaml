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

a query may follow the source of a page:
  files:
    p.html: |
      <!DOCTYPE html><table id=t><col><tr><td>a<tr><td>b</table><input checked>
      <template><em>later</em></template><svg viewBox="0 1"><clipPath id=c /></svg>
  scenes:
    page:
      run: cat p.html
      expect:
        xpath["//table/tr"]: [a, b]
        xpath["//*[@id='t']/tr[2]/td"]: [b]
        xpath["count(//table[tr])"]: 1
        xpath["//table[not(tbody)]/tr"]: [a, b]
        xpath["//table/tbody[1]/tr"]: [a, b]
        xpath["//tr/parent::table/@id"]: [t]
        xpath["count(//table/col)"]: 1
        xpath["count(//input[@checked='checked'])"]: 1
        xpath["//template/em"]: [later]
        xpath["//svg[@viewbox]/clippath/@id"]: [c]
    ending: {run: printf '<html><body>a</body>\n</html>\n', expect: {'xpath["//body"]': [a]}}
    row: {run: [echo, "<tr><td>a<br><td>b</tr>"], expect: {'xpath["//tr/td"]': [a, b]}}

a prefix or letter case decides nothing:
  files:
    d.xml: <r xmlns:m="urn:m"><item m:id="1"><title>a</title><m:title>b</m:title><m:Error/></item></r>
    p.html: <html><p class=x>a<o:tag>b</o:tag><svg viewBox="0 1"></svg>
  scenes:
    counted: {run: cat d.xml, expect: {'xpath["count(//Error) = 0"]': true}}
    united: {run: cat d.xml, expect: {'xpath["//title | //Error"]': [a]}}
    attribute: {run: cat d.xml, expect: {'xpath["//item[not(@id)]"]': {exists: true}}}
    cased: {run: cat d.xml, expect: {'xpath["not(//m:error)"]': true}}
    html_element: {run: cat p.html, expect: {'xpath["not(//P)"]': true}}
    html_attribute: {run: cat p.html, expect: {'xpath["//p[@CLASS]"]': {exists: false}}}
    html_prefix: {run: cat p.html, expect: {'xpath["not(//tag)"]': true}}
    html_as_written: {run: cat p.html, expect: {'xpath["//o:tag"]': [b]}}
    harmless:
      run: cat d.xml
      expect:
        xpath["//title"]: [a]
        xpath["count(//Error | //m:Error)"]: 1
        xpath["not(/r/Error)"]: true
  exit: 1
  status: {counted: failed, united: failed, attribute: failed, cased: failed, html_element: failed,
           html_attribute: failed, html_prefix: failed, html_as_written: passed, harmless: passed}
  says: ["the document writes 'Error' as 'm:Error'"]

unusual documents are read:
  files:
    x.xhtml: |
      <?xml version="1.0"?>
      <!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "xhtml1-strict.dtd">
      <html><p title="&eacute;">a&nbsp;b&nbsp;&lt;<![CDATA[&nbsp;]]></p></html>
  scenes:
    xhtml:
      run: cat x.xhtml
      expect: {'xpath["//p/text()"]': ["a\_b\_<&nbsp;"], 'xpath["//p[@title=''é'']/@title"]': [é]}
    long_xml:
      run: printf '<p>'; head -c 11000000 /dev/zero | tr '\0' a; echo '</p>'
      expect: &long {'xpath["string-length(//p)"]': 11000000}
    long_html: {run: printf '<html><p>'; head -c 11000000 /dev/zero | tr '\0' a, expect: *long}
    deep_xml:
      run: yes '<span>' | head -n 4000; yes '</span>' | head -n 4000
      expect: {'xpath["count(//span)"]': 4000}
    deep_html:
      run: echo '<html>'; yes '<span>' | head -n 200000
      expect: {'xpath["count(//span)"]': 200000}
    undeclared: {run: printf '<html><p>\200', expect: {'xpath["//p"]': [€]}}
    declared: {run: printf '<html><meta charset=koi8-r><p>\304\301', expect: {'xpath["//p"]': [да]}}

a refused document is explained:
  scenes:
    deep:
      run: yes '<n>' | head -n 200000; yes '</n>' | head -n 200000
      expect: &any {'xpath["/*"]': {exists: true}}
    entity: {run: [echo, '<r>&nbsp;</r>'], expect: *any}
  exit: 1
  status: {deep: failed, entity: failed}
  says: [more than 5000 levels, an entity is not defined at line 1]

a page that libgumbo gives up on does not end the run:
  scenes:
    first: &tangled
      run: [echo, '<html><table><math><th><mi><select></table>']
      expect: {'xpath["//mi"]': {exists: false}}
    second: *tangled
    plain: {run: [echo, '<html><p>a</p>'], expect: {'xpath["//p"]': [a]}}
  exit: 1
  status: {first: failed, second: failed, plain: passed}

check warns of a broken query:
  files:
    broken.yaml: |
      scenes:
        t:
          run: echo '<r/>'
          expect:
            xpath["//x["]: []
            xpath["//x[ends-with(., 'a')]"]: []
          capture:
            n: xpath[//x]
    sound.yaml: |
      vars: {n: 1}
      scenes:
        t:
          run: echo '<r/>'
          expect:
            xpath["//D:x[${n}][@a='${n}' and (text() or not(node()))] | //y[. mod (2)]"][0]: a
  scenes:
    broken:
      run: '"$INSDOG" check broken.yaml 2>&1'
      expect:
        stdout: {matches: "(?s):5:7: warning: the XPath.*:6:7: .*no function 'ends-with'.*:8:10: "}
    sound: {run: '"$INSDOG" check sound.yaml', expect: {stderr: ""}}
