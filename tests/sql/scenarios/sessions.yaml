# Kept connections, counts and JSON on PostgreSQL. A client's port tells connections apart.
defaults: {sql: {db: "${db}"}}
scenes:
  a_connection_is_kept_and_reset:
    retry: 5    # a busy machine may pause for long enough to end it
    steps:
      - sql: {query: "SELECT inet_client_port() AS port INTO TEMP noted; SELECT * FROM noted"}
        capture: {port: "rows[0].port"}
      - sql: {query: "SELECT inet_client_port() AS port, to_regclass('noted') AS noted"}
        expect: {rows: [{port: "${port}", noted: null}]}
  a_custom_setting_is_gone:
    steps:
      - sql: {query: "SET app.tenant = 1"}
      - &unset
        sql: {query: "SELECT current_setting('app.tenant', true) AS tenant"}
        expect: {rows: [{tenant: null}]}
      - sql: {query: "SELECT set_config('app.tenant', '1', false)"}
      - *unset
      - sql: {query: "CREATE FUNCTION enter() RETURNS void LANGUAGE sql AS 'SET app.tenant = 1'"}
      - sql: {query: SELECT enter()}
      - *unset
      - sql: {query: DROP FUNCTION enter}
  a_new_default_applies:
    steps:
      - sql: {query: SELECT 1}
      - sql: {query: "ALTER DATABASE postgres SET work_mem = '9MB'"}
      - {sql: {query: SHOW work_mem}, expect: {rows: [{work_mem: 9MB}]}}
      - sql: {query: ALTER DATABASE postgres RESET work_mem}
  a_used_database_can_be_copied_and_dropped:
    steps:
      - sql: {query: CREATE DATABASE used}
      - sql: {db: "${db}&dbname=used", query: SELECT 1}
      - sql: {query: CREATE DATABASE used_too TEMPLATE used; DROP DATABASE used; DROP DATABASE used_too}

  writers:
    sql:
      query: |
        CREATE TABLE counted AS SELECT generate_series(1, 9) AS n;
        CREATE FUNCTION take(int) RETURNS void LANGUAGE sql AS 'DELETE FROM counted WHERE n = $1'
  a_delete_within_with:
    description: &refused "fails: 'changes' cannot be judged"
    depends_on: writers
    sql: {query: "WITH d AS (DELETE FROM counted WHERE n = 1 RETURNING n) SELECT * FROM d"}
    expect: {changes: 0}
  a_delete_within_do:
    description: *refused
    depends_on: writers
    sql: {query: "DO $$ BEGIN DELETE FROM counted WHERE n = 2; END $$"}
    capture: {changes: changes}
  a_delete_within_a_function:
    description: *refused
    depends_on: writers
    sql: {query: SELECT take(3)}
    expect: {changes: 0}
    expect_failure: true
  true_counts:
    depends_on: writers
    sql: {query: "SELECT take(0); WITH k AS (SELECT 4) DELETE FROM counted WHERE n IN (TABLE k)"}
    expect: {changes: 1}
  a_name_is_no_verb:
    steps:
      - sql:
          query: |
            CREATE TABLE rights (delete int, update int, insert int, merge int);
            INSERT INTO rights (delete, update) VALUES (1, 2);
            UPDATE rights SET (insert, merge) = (delete, update) WHERE (delete = 1);
            WITH delete (update) AS (SELECT max(merge) delete FROM rights) TABLE delete;
            SELECT * FROM json_to_record('{}') AS (delete int), unnest('{1}'::int[])
              WITH ORDINALITY AS t (update)
        expect: {changes: 2}
  a_name_hides_no_write:
    description: *refused
    depends_on: writers
    sql: {query: "WITH k AS (SELECT 5 AS n) SELECT take(n) delete FROM k"}
    expect: {changes: 0}
  a_write_after_other_named_queries:
    description: *refused
    depends_on: writers
    sql:
      query: |
        WITH RECURSIVE r (n) AS (SELECT 6 UNION SELECT n FROM r) CYCLE n SET seen USING path,
          d AS MATERIALIZED (WITH k AS (SELECT 6) DELETE FROM counted WHERE n IN (TABLE k))
        INSERT INTO counted VALUES (10)
    expect: {changes: 1}

  json_strings_bind_back:
    steps:
      - sql: {query: "CREATE TABLE docs AS SELECT '\"123\"'::jsonb AS d; TABLE docs"}
        capture: {d: "rows[0].d"}
      - sql: {query: "INSERT INTO docs VALUES (?1); SELECT d FROM docs WHERE d = ?1", params: ["${d}"]}
        expect: {count: 2}
  text_is_the_json_that_it_spells:
    steps:
      - {run: echo 123, capture: {out: stdout}}
      - sql:
          query: |
            SELECT jsonb_typeof(?::jsonb) AS a, json_typeof(CAST(? AS json)) AS b,
              jsonb_typeof(? :: jsonb) AS c, jsonb_typeof(?) AS d, jsonb_typeof(?) AS e,
              jsonb_typeof(?::jsonb) AS f
          params: ["${out}", "true", "null", '{"a": 1}', " [1]", "[a] b"]
        expect: {rows: [{a: number, b: boolean, c: "null", d: object, e: array, f: string}]}
  a_mapping_in_an_open_place_is_jsonb:
    sql:
      query: |
        CREATE TEMP TABLE made AS SELECT ?1 AS d;
        SELECT ?1 || '{"a":1}' AS a, ?2 || ?3 AS b, pg_typeof(d)::text AS c FROM made
      params: [{b: 2}, [1], [2]]
    expect: {rows: [{a: {a: 1, b: 2}, b: [1, 2], c: jsonb}]}
  mappings_merge_on_their_way_to_a_text_column:
    sql:
      query: |
        CREATE TEMP TABLE t (a text, b text, c text, d text);
        INSERT INTO t SELECT ? || '{"a":1}', ? || '{}', x || y, ? FROM (SELECT ? AS x, ? AS y) AS s
        RETURNING *
      params: [{b: 2}, {b: 2}, {long: 1, a: 1e3}, [1], [2]]
    expect: {rows: [{a: '{"a": 1, "b": 2}', b: '{"b": 2}', c: "[1, 2]", d: '{"long":1,"a":1e3}'}]}
  a_mapping_keeps_its_spelling:
    sql:
      query: |
        CREATE TEMP TABLE t (s text, u text);
        INSERT INTO t VALUES (?1, ?2), (?2, json_build_array(?3)->>0);
        UPDATE t SET u = ?1;
        SELECT DISTINCT s, u FROM t
      params: [{long: 1, a: 1e3}, {long: 1, a: 1e3}, 1]
    expect: {rows: [{s: '{"long":1,"a":1e3}', u: '{"long":1,"a":1e3}'}]}
