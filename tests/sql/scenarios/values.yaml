# Values on their way in and out, on either database. `expect` tells 7 from "7" only in `json`,
# hence the detours through printenv.
scenes:
  stored_and_stored_again_from_a_capture:
    steps:
      - sql:
          db: "${db}"
          query: |
            CREATE TABLE kinds (nothing_ text, yes boolean, no boolean, high bigint, low bigint,
              agent text, id text, price numeric, third double precision, bytes bytea, doc json,
              empty text, words text);
            INSERT INTO kinds VALUES (:nothing_, :yes, :no, :high, :low, :agent, :id, :price, :third,
              :bytes, :doc, :empty, :words);
            SELECT * FROM kinds
          params: &row
            nothing_: null
            "yes": true
            "no": false
            high: 9223372036854775807
            low: -9223372036854775808
            agent: 007
            id: "123456789012345678901234567890"
            price: 19.99
            third: 0.30000000000000004
            bytes: {blob: 00ff275c0a}
            doc: {a: [1, null, "007"], big: 12345678901234567890123}
            empty: ""
            words: "null é 🐕\r\n\\x00\n"
        expect: {rows: [*row], changes: 1}
        capture: {row: "rows[0]"}
      - sql:
          db: "${db}"
          query: |
            INSERT INTO kinds VALUES (:nothing_, :yes, :no, :high, :low, :agent, :id, :price, :third,
              :bytes, :doc, :empty, :words);
            SELECT * FROM kinds
          params: "${row}"
        capture: {rows: rows}
      - run: printenv rows
        expect: {json: [*row, *row]}
  kinds_survive_without_a_column:
    steps:
      - sql:
          db: "${db}"
          query: SELECT ? AS a, ? AS b, ? AS c, ? AS d, ? AS e, ? AS f, ? AS g
          params: [9007199254740993, 1.5, "7", "true", null, {blob: ""}, {blob: 0A}]
        capture: {rows: rows}
      - run: printenv rows
        expect:
          json: [{a: 9007199254740993, b: 1.5, c: "7", d: "true", e: null, f: {blob: ""}, g: {blob: 0a}}]
  numbers_compare_and_add_as_numbers:
    sql:
      db: "${db}"
      query: SELECT :a + :b AS sum WHERE :a < :b
      params: {a: 9, b: 10}
    expect: {rows: [{sum: 19}]}
  a_long_number_keeps_its_digits_in_a_text_column:
    steps:
      - sql:
          db: "${db}"
          query: |
            CREATE TEMP TABLE ids (id text);
            INSERT INTO ids VALUES (?1), (?2), (?3);
            SELECT id FROM ids WHERE id IN (?1, ?2, ?3) ORDER BY id
          params: [12345678901234567890123, 3.14159265358979323846264, 42]
        capture: {rows: rows}
      - run: printenv rows
        expect:
          json: [{id: "12345678901234567890123"}, {id: "3.14159265358979323846264"}, {id: "42"}]
  equal_column_names_are_numbered:
    sql: {db: "${db}", query: "SELECT 1 AS id, 2 AS id, 3 AS id_2, 4 AS id"}
    expect: {rows: [{id: 1, id_3: 2, id_2: 3, id_4: 4}]}
  json_that_nests_too_deeply_is_text:
    steps:
      - run: for _ in $(seq 99); do printf '['; done; for _ in $(seq 99); do printf ']'; done
        capture: {deep: stdout}
      - sql:
          db: "${db}"
          query: CREATE TEMP TABLE deep (doc json); INSERT INTO deep VALUES (?); SELECT * FROM deep
          params: ["${deep}"]
        expect: {"rows[0].doc": {length: 198}}
  many_rows:
    sql:
      db: "${db}"
      query: WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?) SELECT i FROM n
      params: [20000]
    expect: {count: 20000, "rows[19999].i": 20000}
  endless_rows:
    description: "fails: the rows are larger than the limit of 16 MiB"
    sql:
      db: "${db}"
      query: |
        WITH RECURSIVE n(i, s) AS (SELECT 1, 'x' UNION ALL
          SELECT i + 1, CASE WHEN i < 14 THEN s || s ELSE s END FROM n) SELECT s FROM n
  odd_blob:
    description: "fails: :a: a blob is written as pairs of hexadecimal digits"
    sql: {db: "${db}", query: "SELECT :a", params: {a: {blob: abc}}}
  a_failed_expectation_shows_the_statement:
    description: "fails: 1 AS a\n  1 (:word) = 'tea'"
    sql: {db: "${db}", query: "BEGIN; SELECT :word AS a; COMMIT", params: {word: tea}}
    expect: {count: 2}
