# What only MySQL and MariaDB do.
vars: {nasty: "\\'; é🐕 \\"}
defaults: {sql: {db: "${db}"}}
scenes:
  its_quotes_and_comments:
    sql:
      query: |
        SELECT 'a\'?;' AS `?;`, "b\":c" AS b, # it's ?;
          1--? AS c /*! , ? AS d */, @v:=2 AS e
      params: [1, x]
    expect: {rows: [{"?;": "a'?;", b: 'b":c', c: 2, d: x, e: 2}]}
  no_mode_changes_a_value:
    sql:
      query: |
        SET sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES', character_set_client = gbk;
        SELECT ? AS a
      params: ["${nasty}"]
    expect: {rows: [{a: "${nasty}"}]}
  types:
    steps:
      - sql:
          query: |
            CREATE TEMPORARY TABLE t (a BIGINT UNSIGNED, b DECIMAL(40,20), c DATETIME, d BIT(8),
              e BOOLEAN, f TEXT COLLATE utf8mb4_bin, g ENUM('1'), h DOUBLE, i UUID);
            INSERT INTO t VALUES (:a, :b, :c, :d, :e, :f, :g, :h, :i);
            SELECT * FROM t WHERE f = :f AND c = :c
          params: &row {a: 18446744073709551615, b: 12345678901234567890.12345678901234567891,
                        c: "2024-01-31 10:00:00", d: {blob: "81"}, e: 1, f: "12", g: "1",
                        h: 0.30000000000000004, i: 123e4567-e89b-12d3-a456-426614174000}
        capture: {rows: rows}
      - {run: printenv rows, expect: {json: [*row]}}
  delimiters_and_several_results:
    sql:
      query: |
        delimiter $$
        CREATE PROCEDURE two() BEGIN
          again:LOOP SELECT 1 AS a; LEAVE again; END LOOP; SELECT '$$' AS b;
        END$$
        DELIMITER ;
        CALL two();
    expect: {rows: [{b: $$}]}
  a_call_hides_its_changes:
    description: "fails: does not report the 'changes'"
    sql: {query: CALL two()}
    expect: {changes: 0}
  an_error_after_a_result:
    sql: {query: "DELIMITER //\nSELECT 1; SELECT nope//"}
    expect: {error.code: "1054"}
  an_error_among_the_rows:
    sql: {query: "SELECT (SELECT seq FROM seq_1_to_9 WHERE seq < t.seq) FROM seq_1_to_9 t"}
    expect: {error.code: "1242"}
  a_shared_connection_is_clean:
    steps:
      - sql: {query: "SELECT @a := 1, GET_LOCK('l', 0), LAST_INSERT_ID(5)"}
      - sql: {query: "SELECT @a a, IS_FREE_LOCK('l') b, LAST_INSERT_ID() c, '🐕' d, LENGTH('🐕') e"}
        expect: {rows: [{a: null, b: 1, c: 0, d: 🐕, e: 4}]}
      - sql: {query: "USE mysql; SET NAMES latin1, autocommit = 0"}
      - sql: {query: "SELECT DATABASE() a, @@character_set_client b, @@autocommit c"}
        expect: {rows: [{a: main, b: utf8mb4, c: 1}]}
  a_timeout:
    description: "fails: BENCHMARK"
    sql: {query: "SELECT GET_LOCK('busy', 0); SELECT BENCHMARK(1e12, MD5('a'))"}
    timeout: 500ms
  the_statement_was_cancelled:
    sql: {query: "SELECT GET_LOCK('busy', 20) AS got"}
    expect: {rows: [{got: 1}]}
  endless_rows:
    description: "fails: the rows are larger than the limit"
    sql: {query: "SELECT REPEAT('x', 9999) AS s FROM seq_1_to_9999999999"}
  a_lost_connection_cannot_be_expected:
    description: "fails: line 1 of the query"
    sql: {query: KILL CONNECTION_ID()}
    expect_failure: true
  local_files_only_on_request:
    steps:
      - run: seq 3 > numbers.tsv
      - sql:
          query: &load |
            CREATE TEMPORARY TABLE n (n int);
            LOAD DATA LOCAL INFILE 'numbers.tsv' INTO TABLE n
        expect: {error.code: "4166"}
      - {sql: {db: "${db}?local_infile=true", query: *load}, expect: {changes: 3}}
  an_unknown_option:
    description: "fails: its options are"
    sql: {db: "${db}?local_infile=maybe", query: SELECT 1}
    expect_failure: true
