commas, with a mark and CR line ends:
  files:
    rows.csv: "\ufeffitem,price\rtea,007\rmilk,\"1,50\""
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "tea=007 milk=1,50"

a title, padded names, empty rows and empty columns:
  files:
    rows.csv: "Prices, March;;;\n;;;\n; item\u00a0;price ;\n;tea;007;\n\n;milk;1,50;\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "tea=007 milk=1,50"

tabs:
  files:
    rows.tsv: "item\tprice\ntea\t007\nmilk\t1,50\n"
    s.yaml: |
      scenes: {t: {matrix: rows.tsv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "tea=007 milk=1,50"

a declared separator:
  files:
    rows.csv: "sep=|\r\nitem|price\r\ntea|007\r\nmilk|1,50\r\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "tea=007 milk=1,50"

a space after every comma:
  files:
    rows.csv: "item, price\ntea, 007\nmilk, \"1,50\"\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "tea=007 milk=1,50"

quotes and templates are text:
  files:
    rows.csv: "item,price\n5\",${b}\n\"a\"\"b\",$${b}\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "5\"=${b} a\"b=$${b}"

rows of JSON:
  files:
    rows.json: "[{\"item\": \"\\ud83c\\udf75\", \"price\": 1.50}, {\"item\": \"${b}\", \"price\": \"007\"}]"
    s.yaml: |
      scenes: {t: {matrix: rows.json, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "\U0001F375=1.50 ${b}=007"

axes of YAML:
  files:
    rows.yaml: "item: [tea, \"${b}\"]\nprice: [007]\n"
    s.yaml: |
      scenes: {t: {matrix: rows.yaml, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "tea=007 ${b}=007"

repeated rows and line breaks get names of their own:
  files:
    rows.csv: "item,price\ntea,1\ntea,1\n\"a\nb\",2\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  runs:
    - {args: "run s.yaml --scene 't[item=tea,price=1]#2'", trace: tea=1}
    - {args: "run s.yaml --scene 't[item=a\\x0ab,price=2]'", trace: a b=2}

a title that is not set apart gets a warning:
  files:
    rows.csv: "Price list\nitem,price\ntea,1\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: tea=1
  says: ["rows.csv:2:", as a title]

a short row:
  files:
    rows.csv: "item,price\n\"a\nb\",1\nmilk\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:4:", "has 1 cell,"]

a long row:
  files:
    rows.csv: "item,price\ntea,1,50\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:2:", "has 3 cells"]

one column with commas is not a title and a table:
  files:
    rows.csv: "item\nDoe,John\nRoe,Jane\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:2:", "has 2 cells"]

a repeated name:
  files:
    rows.csv: "item,item \na,b\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:1:", "both column 1 and column 2"]

a missing name:
  files:
    rows.csv: "item,\ntea,hot\nmilk,cold\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:1:", "empty header"]

an unclosed quote:
  files:
    rows.csv: "item,price\ntea,\"1\nmilk,2\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:2:", "quote is not closed"]

a lost quote does not swallow a row:
  files:
    rows.csv: "item,price\n\"tea,1\n\"milk\",2\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:2:", "quote is not closed"]

two separators that fit:
  files:
    rows.csv: "a,b;c\n1,2;3\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:1:", "ambiguous"]

only a header:
  files:
    rows.csv: "item,price\n,\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.csv:1:", "no rows"]

an empty list:
  files:
    rows.json: "[]"
    s.yaml: |
      scenes: {t: {matrix: rows.json, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["rows.json:1:", "is empty"]

encodings, and a file that is not there:
  files:
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  runs:
    - {exit: 2, says: ["s.yaml:1:", "cannot read the matrix 'rows.csv'"]}
    - {before: printf 'item\tprice\r\ntea\t1\r\n' | iconv -t UTF-16 > rows.csv, trace: tea=1}
    - {before: printf 'item;price\ncaf\351;1\n' > rows.csv, exit: 2, says: ["rows.csv:2:", code page]}

the file is found from the scene's own:
  files:
    lib/rows.csv: "x\na\n"
    lib/l.yaml: |
      scenes: {row: {matrix: rows.csv, run: 'echo "$x" >> "$TRACE"'}}
    s.yaml: "{include: lib/l.yaml, scenes: {t: {depends_on: row}}}"
  trace: a

a stored closer gets the cell as typed:
  files:
    rows.csv: "x\n${b}\n"
    s.yaml: |
      scenes:
        open: {matrix: rows.csv, run: "true", reuse: true, closed_by: shut}
        shut: {run: 'echo "$x" >> "$TRACE"'}
        t: {depends_on: open}
  runs: [{trace: ""}, {before: rm rows.csv s.yaml, args: cleanup, trace: "${b}"}]

reuse sees a changed file:
  files:
    rows.csv: "x\na\nb\n"
    s.yaml: |
      scenes:
        fill: {matrix: rows.csv, run: 'echo "$x" >> "$TRACE"', reuse: true}
        index: {depends_on: fill, run: 'echo index >> "$TRACE"', reuse: true}
        t: {depends_on: index}
  runs:
    - {trace: a b index}
    - {trace: ""}
    - {before: sed -i s/b/c/ rows.csv, trace: c index}
    - {before: sed -i /c/d rows.csv, trace: index}

a list in a variable is one row, with a warning:
  files:
    s.yaml: |
      vars: {list: [a, b]}
      scenes: {t: {matrix: {x: "${list}"}, run: 'echo row >> "$TRACE"'}}
  trace: row
  says: ["s.yaml:2:", makes one matrix row]

named_by shortens the names of rows, which keep all their variables:
  files:
    rows.csv: "id,text\na,one\nb,two\nb,three\n"
    s.yaml: |
      scenes:
        t: {matrix: rows.csv, named_by: id, run: 'echo "$INSDOG_SCENE:$text" >> "$TRACE"'}
  trace: "t[id=a]:one t[id=b]:two t[id=b]#2:three"

reuse sees a change in a cell that the row's name does not show:
  files:
    rows.csv: "id,text\na,one\n"
    s.yaml: |
      scenes:
        fill: {matrix: rows.csv, named_by: id, run: 'echo "$text" >> "$TRACE"', reuse: true}
        t: {depends_on: fill}
  runs:
    - {trace: one}
    - {trace: ""}
    - {before: sed -i s/one/two/ rows.csv, trace: two}

named_by must name a variable of every row of a matrix:
  files:
    s.yaml: |
      scenes:
        t: {matrix: [{x: 1}, {y: 2}], named_by: x}
        u: {named_by: x}
  exit: 2
  says: ["s.yaml:2:", "has no variable 'x' to be named by", "s.yaml:3:", "needs a 'matrix' beside it"]

a title of several cells and lines:
  files:
    rows.csv: "Printed,3/4/2025\nBy,ann\n\nitem,price\ntea,low\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: tea=low

a title that only the numbers below tell from a header:
  files:
    rows.csv: "Shop,North\n\nitem,price\ntea,1\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: tea=1
  says: ["rows.csv:3:", line 1 may be it]

an empty row below the header:
  files:
    rows.csv: "item,price\n\ntea,1\nmilk,2\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: tea=1 milk=2

quoted empty cells are a row, but not below a title:
  files:
    rows.csv: "Prices,\"\"\n\"\",\"\"\nitem,price\n\"\",\"\"\n\"\"\n,\ntea,1\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  trace: "= tea=1"

a column in another letter case:
  files:
    rows.csv: "item,PRICE\ntea,1\n"
    s.yaml: |
      scenes: {t: {matrix: rows.csv, run: 'echo "$item=$price" >> "$TRACE"'}}
  exit: 2
  says: ["s.yaml:1:", "'price' is undefined, but the matrix has 'PRICE'"]

a name like a column's that something else sets:
  files:
    rows.csv: "A,B,C,D,E,F\n1,2,3,4,5,6\n"
    s.yaml: |
      vars: {a: v}
      scenes:
        t:
          matrix: rows.csv
          steps:
            - let: {b: w}
            - run: c=$C; for d in x; do echo "$a$b$c$d${e:-y}"'$f' >> "$TRACE"; done
  trace: vw3xy$f
