# `params` and `identifiers`, on either database.
vars: {nasty: "x'); DROP TABLE t; --", odd_name: "a\"b`c]'; -- {x} ? :y"}
scenes:
  nul: {run: printf 'a\0b', capture: {nul: stdout}}
  plain:
    sql: {db: "${db}", query: "SELECT ? AS a, ? AS b", params: [x, y]}
    expect: {rows: [{a: x, b: y}], count: 1, changes: 0}
  numbered:
    sql: {db: "${db}", query: "SELECT $2 AS a, ?1 AS b, ?2 AS c, $1 AS d", params: [x, y]}
    expect: {rows: [{a: y, b: x, c: y, d: x}]}
  named:
    sql: {db: "${db}", query: "SELECT :b AS a, :é_1 AS b, :b AS c", params: {é_1: x, b: y}}
    expect: {rows: [{a: y, b: x, c: y}]}
  plain_ones_count_on_through_statements:
    sql: {db: "${db}", query: "SELECT ?; SELECT ? AS a", params: [x, y]}
    expect: {rows: [{a: y}]}
  each_statement_takes_what_it_names:
    sql: {db: "${db}", query: "SELECT $1, $3; SELECT $2 AS a, $3 AS b", params: [x, y, z]}
    expect: {rows: [{a: y, b: z}]}
  next_to_words_and_signs:
    sql: {db: "${db}", query: "SELECT?||'b'AS a,?-1 AS b LIMIT?OFFSET?", params: [a, 3, 1, 0]}
    expect: {rows: [{a: ab, b: 2}]}
  not_in_strings_names_or_comments:
    sql:
      db: "${db}"
      query: |
        SELECT 'it''s ? :a $1 {t}; --' AS "? :a {t};", -- it's ? :a {t};
          /* it's ? :a {t}; */ '\' AS slash, ? AS a
      params: [x]
    expect: {rows: [{"? :a {t};": "it's ? :a $1 {t}; --", slash: '\', a: x}]}
  a_value_is_never_code:
    sql: {db: "${db}", query: "SELECT ? AS a", params: ["${nasty}"]}
    expect: {rows: [{a: "${nasty}"}]}
  params_from_a_variable:
    steps:
      - let: {given: {a: x}}
      - sql: {db: "${db}", query: "SELECT :a AS a", params: "${given}"}
        expect: {rows: [{a: x}]}

  identifiers:
    sql:
      db: "${db}"
      query: |
        CREATE TEMP TABLE {table} ({{column}} text, { word } text);
        INSERT INTO {{ table }} VALUES ('{table}', ?);
        SELECT {column} AS a, {word} FROM {table}
      identifiers: {table: "${odd_name}", column: "${nasty}", word: Select}
      params: [x]
    expect: {rows: [{a: "{table}", Select: x}]}
  qualified_identifier:
    sql:
      db: "${db}"
      query: SELECT {column} AS a FROM (SELECT 1 AS "c.d") AS "a b", (SELECT 2 AS "c.d") AS e
      identifiers: {column: [a b, c.d]}
    expect: {rows: [{a: 1}]}
  a_misspelt_column_is_no_string:
    description: "fails: column"
    sql: {db: "${db}", query: "SELECT {c} FROM (SELECT 1 AS a) AS t", identifiers: {c: b}}

  no_params:
    description: "fails: line 2 of the query: no value for '?': the step has no 'params'"
    sql: {db: "${db}", query: "SELECT 1\nWHERE 1 = ? AND 2 = 2"}
  too_few:
    description: "fails: no value for '?': 'params' has only 1"
    sql: {db: "${db}", query: "SELECT ?, ?", params: [1]}
  too_many:
    description: "fails: parameter 2 is given but not used"
    sql: {db: "${db}", query: "SELECT $1, $3, '$2'", params: [1, 2, 3]}
  number_zero:
    description: "fails: numbers start at 1"
    sql: {db: "${db}", query: "SELECT $0", params: [1]}
  huge_number:
    description: "fails: 'params' has only 1"
    sql: {db: "${db}", query: "SELECT $18446744073709551617", params: [1]}
  mixed:
    description: "fails: plain and numbered placeholders cannot be mixed"
    sql: {db: "${db}", query: "SELECT ?, $2", params: [1, 2]}
  missing_name:
    description: "fails: no value for ':b': 'params' has no such key"
    sql: {db: "${db}", query: "SELECT :a, :b", params: {a: 1}}
  unused_name:
    description: "fails: :b is given but not used"
    sql: {db: "${db}", query: "SELECT :a", params: {a: 1, b: 2}}
  name_for_a_list:
    description: "fails: a name needs 'params' to be a mapping"
    sql: {db: "${db}", query: "SELECT :a", params: [1]}
  number_for_a_mapping:
    description: "fails: 'params' is a mapping, which goes with :name"
    sql: {db: "${db}", query: "SELECT $1", params: {a: 1}}
  scalar_params:
    description: "fails: 'params' must be a list or a mapping"
    sql: {db: "${db}", query: "SELECT ?", params: 1}
  missing_identifier:
    description: "fails: {t} is not in 'identifiers'"
    sql: {db: "${db}", query: "SELECT * FROM {t}"}
  unused_identifier:
    description: "fails: {t} is given but not used"
    sql: {db: "${db}", query: "SELECT '{t}'", identifiers: {t: a}}
  part_of_a_name:
    description: "fails: {t} cannot be a part of a name"
    sql: {db: "${db}", query: "SELECT * FROM old_{t}", identifiers: {t: a}}
  empty_identifier:
    description: "fails: {t} must be a name that is not empty"
    sql: {db: "${db}", query: "SELECT * FROM {t}", identifiers: {t: [a, ""]}}
  identifier_with_nul:
    depends_on: nul
    description: "fails: {t} must be a name that is not empty and has no NUL"
    sql: {db: "${db}", query: "SELECT * FROM {t}", identifiers: {t: "${nul}"}}
  listed_identifiers:
    description: "fails: 'identifiers' must be a mapping"
    sql: {db: "${db}", query: "SELECT 1", identifiers: [a]}
