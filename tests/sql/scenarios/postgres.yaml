# What is PostgreSQL's alone.
scenes:
  nul: {run: printf 'a\0b', capture: {nul: stdout}}
  casts_slices_and_named_arguments:
    sql:
      db: "${db}"
      query: |
        SELECT :n::int + '1'::int AS a, (list[low:high])::text AS b, list[:n] AS c,
          make_interval(days := :n)::text AS d, low$1 AS e
        FROM (SELECT ARRAY[7, 8, 9] AS list, 2 AS low, 3 AS high, 0 AS low$1) AS t
      params: {n: 2}
    expect: {rows: [{a: 3, b: "{8,9}", c: 8, d: 2 days, e: 0}]}
  its_other_quotes:
    sql:
      db: "${db}"
      query: |
        SELECT $$it's ?; :a$$ AS a, $x$ $$ $1 {t}; $x$ AS b, E'\'?;\\' AS c, /* /* ? */ ; :a */
          $$ {"a": 1}$$::json AS d, ? AS e
      params: [x]
    expect: {rows: [{a: "it's ?; :a", b: " $$ $1 {t}; ", c: "'?;\\", d: {a: 1}, e: x}]}
  operators_among_plain_placeholders:
    sql:
      db: "${db}"
      query: |
        SELECT doc ? 'a' AS a, doc ? ? AS b, doc ?| ? AS c, doc ?& ARRAY['a', ?] AS d,
          doc @? '$.a' AS e, doc<@? AS f FROM (SELECT ?::jsonb AS doc) AS t
      params: [z, [a, z], z, {a: 1, b: 2}, {a: 1}]
    expect: {rows: [{a: true, b: false, c: true, d: false, e: true, f: true}]}
  a_doubtful_one_is_an_operator_unless_placeholders_are_plain:
    steps:
      - sql: {db: "${db}", query: "SELECT '[\"a\"]'::jsonb ? k AS a FROM (SELECT 'a' AS k) AS t"}
        expect: &holds {rows: [{a: true}]}
      - sql: {db: "${db}", query: "SELECT $1::jsonb ? k AS a FROM (SELECT 'a' AS k) AS t", params: [[a]]}
        expect: *holds
      - sql: {db: "${db}", query: "SELECT :d::jsonb ? k AS a FROM (SELECT 'a' AS k) AS t", params: {d: [a]}}
        expect: *holds
  bodies_keep_their_semicolons_and_arguments:
    sql:
      db: "${db}"
      query: |
        CREATE OR REPLACE FUNCTION twice(int) RETURNS int BEGIN ATOMIC
          SELECT 1; SELECT CASE WHEN true THEN $1 * 2 END;
        END;
        CREATE TEMP TABLE ruled (n int);
        CREATE RULE r AS ON DELETE TO ruled DO ALSO (NOTIFY a; NOTIFY b);
        DO $$ BEGIN INSERT INTO ruled VALUES (4); END $$;
        PREPARE p(int) AS SELECT twice($1);
        EXECUTE p(1);
        SELECT twice(n) + $1 AS a FROM ruled;
        DROP FUNCTION twice -- with it in the database, no connection would be kept
      params: [1]
    expect: {rows: [{a: 9}]}

  numbers:
    steps:
      - sql:
          db: "${db}"
          query: |
            SELECT ?::numeric AS a, ?::numeric AS b, ?::float8 AS c, ?::numeric AS d,
              '-Infinity'::real AS e, ?::real AS f, 1::int2 AS g, ? AS h, ? AS i
          params: [123456789012345678901234567890.123456789, 1.10, NaN, NaN, 0.1, 1e3, 18446744073709551616]
        capture: {row: "rows[0]"}
      - run: printenv row
        expect:
          stdout: '{"a":123456789012345678901234567890.123456789,"b":1.10,"c":"NaN","d":"NaN","e":"-Infinity","f":0.1,"g":1,"h":"1e3","i":18446744073709551616}'
  other_types_are_text_both_ways:
    sql:
      db: "${db}"
      query: SELECT day + 1 AS a, ARRAY[1, 2] AS b FROM (SELECT date '2024-01-31' AS day) AS t WHERE day = ?
      params: [2024-01-31]
    expect: {rows: [{a: 2024-02-01, b: "{1,2}"}]}
  lists_are_arrays_where_one_is_due:
    steps:
      - sql:
          db: "${db}"
          query: SELECT to_json(:words::text[]) AS a, to_json(:grid::int[]) AS b, 2 = ANY(:ids) AS c, :doc::jsonb AS d
          params: {words: &words ['a,"b\', "NULL", null, ""], grid: [[1], [2]], ids: [1, 2], doc: [1]}
        capture: {rows: rows}
      - run: printenv rows
        expect:
          json: [{a: *words, b: [[1], [2]], c: true, d: [1]}]
  types_are_found_without_harm_to_a_transaction:
    sql:
      db: "${db}"
      query: |
        BEGIN;
        CREATE TEMP TABLE zips (zip text);
        INSERT INTO zips VALUES (:zip);
        SELECT json_build_object('a', :word, 'b', :yes) WHERE :nothing IS NULL;
        SELECT zip FROM zips WHERE zip = :zip;
        COMMIT
      params: {zip: 12345, word: x, "yes": true, nothing: null}
    expect: {rows: [{zip: "12345"}], changes: 1}
  text_for_a_bytea_is_its_bytes:
    depends_on: nul
    sql: {db: "${db}", query: "SET bytea_output = escape; SELECT ?::bytea AS a", params: ['\x${nul}']}
    expect: {rows: [{a: {blob: 5c78610062}}]}
  text_with_nul:
    depends_on: nul
    description: "fails: parameter 1 holds a NUL byte"
    sql: {db: "${db}", query: "SELECT ?", params: ["${nul}"]}
  array_with_nul:
    depends_on: nul
    description: "fails: parameter 1 holds a NUL byte"
    sql: {db: "${db}", query: "SELECT ?::text[]", params: [["${nul}"]]}
  blob_for_a_number:
    description: "fails: parameter 1 is a blob, but its place does not take a bytea"
    sql: {db: "${db}", query: "SELECT 1 + ?", params: [{blob: "00000001"}]}
  a_large_parameter:
    steps:
      - sql: {db: "${db}", query: "SELECT repeat('x', 8000000) AS a"}
        capture: {large: "rows[0].a"}
      - sql: {db: "${db}", query: "SELECT length(?) AS a", params: ["${large}"]}
        expect: {rows: [{a: 8000000}]}

  copy:
    sql:
      db: "${db}"
      query: "CREATE TEMP TABLE c (n int, s text);\r\ncopy c (n, s) from stdin; -- it's\r\n\
        1\tit's ?; {t}\r\n2\t\\N\r\n\\.\r\nSELECT * FROM c"
    expect: {rows: [{n: 1, s: "it's ?; {t}"}, {n: 2, s: null}], changes: 2}
  bad_copy_data:
    description: "fails: context: COPY c, line 2"
    sql: {db: "${db}", query: "CREATE TEMP TABLE c (n int); COPY c FROM STDIN;\n1\nx\n"}
  copy_data_out_of_place:
    description: "fails: the data of COPY must start on the next line"
    sql: {db: "${db}", query: "COPY c FROM STDIN; SELECT 1"}
  copy_out:
    description: "fails: COPY TO STDOUT gives no rows"
    sql: {db: "${db}", query: "COPY (SELECT 1) TO STDOUT"}
  psql_command:
    description: "fails: line 2 of the query: a backslash command of psql is not SQL"
    sql: {db: "${db}", query: "SELECT 1;\n\\connect other"}

  an_error_has_its_state:
    description: "fails: line 1 of the query: division by zero (SQLSTATE 22012)"
    sql: {db: "${db}", query: "SELECT 1 / (3 - n) FROM generate_series(1, 5) AS n"}
  an_error_counts_characters:
    description: "fails: line 3 of the query: column \"x\" does not exist"
    sql: {db: "${db}", query: "SELECT 'éééééééééééé',\n?,\nx", params: [1]}
  notices_are_shown:
    description: "fails: NOTICE:  look here"
    sql: {db: "${db}", query: "DO $$ BEGIN RAISE NOTICE 'look %', 'here'; END $$; SELECT nope"}
  a_lost_connection:
    description: "fails: terminating connection due to administrator command"
    sql: {db: "${db}", query: "SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(30)"}
  a_timeout:
    description: "fails: SELECT pg_sleep(600)"
    sql: {db: "${db}", query: "SET client_connection_check_interval = 0; SELECT pg_sleep(600)"}
    timeout: 1s
  no_session_is_left:
    steps:
      - sql: {db: "${db}", query: "SELECT pg_advisory_lock(1); SET work_mem = '77kB'"}
      - sql:
          db: "${db}"
          query: |
            SELECT pg_try_advisory_lock(1) AS is_free, current_setting('work_mem') = '77kB' AS is_set,
              count(*) AS sessions FROM pg_stat_activity WHERE application_name = 'insdog'
        expect: {rows: [{is_free: true, is_set: false, sessions: 1}]}
