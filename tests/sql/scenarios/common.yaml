# What SQLite, PostgreSQL and MariaDB all do alike.
vars: {nasty: "x\\'); DROP TABLE t; -- \" ? :a 🐕\r\n\\", odd_name: "a\"b`c'; -- {x} ? :y\\"}
defaults: {sql: {db: "${db}"}}
scenes:
  plain:
    sql: {query: "SELECT ?; SELECT ? AS a, 1-? AS b LIMIT?", params: [x, y, -2, 1]}
    expect: {rows: [{a: y, b: 3}], count: 1, changes: 0}
  numbered:
    sql: {query: "SELECT $2 AS a, ?1 AS b, ?2 AS c", params: [x, y]}
    expect: {rows: [{a: y, b: x, c: y}]}
  not_in_strings_or_comments:
    sql:
      query: "SELECT 'it''s ? :b {t};' AS s, -- it's ?;\n /* it's :b; */ :a AS a"
      params: {a: x}
    expect: {rows: [{s: "it's ? :b {t};", a: x}]}
  identifiers:
    sql: {query: "SELECT {c} AS a FROM (SELECT 1 AS {n}) AS t",
          identifiers: {n: "${odd_name}", c: [t, "${odd_name}"]}}
    expect: {rows: [{a: 1}]}
  values_keep_their_kinds:
    steps:
      - sql:
          query: SELECT :a AS a, :b AS b, :c AS c, :d AS d, :e AS e, :f AS f, :g AS g, :h AS h
          params: &row {a: 9007199254740993, b: 1.5, c: "7", d: "", e: null, f: {blob: ""},
                        g: {blob: 00ff275c}, h: "${nasty}"}
        capture: {rows: rows}
      - {run: printenv rows, expect: {json: [*row]}}
  json_columns:
    sql:
      query: CREATE TEMPORARY TABLE j (doc json); INSERT INTO j VALUES (?); SELECT doc FROM j
      params: [{a: [1, null, é]}]
    expect: {"rows[0].doc.a": [1, null, é]}
  changes_are_of_matched_rows:
    sql:
      query: |
        CREATE TEMPORARY TABLE c (n integer);
        INSERT INTO c VALUES (1), (2), (3);
        UPDATE c SET n = n;
        DELETE FROM c WHERE n = 2 RETURNING n
    expect: {changes: 7, rows: [{n: 2}]}
  an_empty_last_result_counts:
    sql: {query: "SELECT 1; SELECT 2 WHERE 1 = 0"}
    expect: {rows: []}
  a_constraint_has_its_code:
    sql: {query: "CREATE TEMPORARY TABLE u (n integer UNIQUE); INSERT INTO u VALUES (1), (1)"}
    expect: {error.code: {matches: "^(23505|SQLITE_CONSTRAINT_UNIQUE|1062)$"}}
  an_error_names_its_line:
    description: "fails: line 2 of the query: "
    sql: {query: "SELECT 1;\nSELEC;\nSELECT 2"}
  an_open_transaction:
    description: "fails: a transaction was left open"
    sql: {query: "CREATE TABLE undone (n integer); BEGIN; INSERT INTO undone VALUES (1)"}
  it_was_rolled_back:
    sql: {query: "SELECT * FROM undone; DROP TABLE undone"}
    expect: {count: 0}
  a_session_ends_with_its_step:
    steps:
      - sql: {query: "CREATE TEMPORARY TABLE passing (n integer)"}
      - {sql: {query: SELECT * FROM passing}, expect: {error.message: {contains: passing}}}
