# What is SQLite's alone.
vars: {nothing: ""}
scenes:
  nul: {run: printf 'a\0b', capture: {nul: stdout}}
  triggers_keep_their_semicolons_and_their_changes:
    sql:
      db: "${db}"
      query: |
        CREATE TABLE a (n); CREATE TABLE b (trigger);
        create temp trigger copy after insert on a begin
          insert into b values (case when new.n then 1 end);
          insert into b select case when new.n then 2 end;
        end;
        REPLACE INTO a VALUES (1);
        SELECT sum(trigger) AS total FROM b
    expect: {rows: [{total: 3}], changes: 1}
  its_other_quotes:
    sql: {db: "${db}", query: "SELECT 1 AS [a?;'], 2 AS `b``:c` /* /* */"}
    expect: {rows: [{"a?;'": 1, "b`:c": 2}]}
  its_other_named_placeholders:
    sql: {db: "${db}", query: "SELECT @a AS a, $b AS b, :a AS c", params: {a: 1, b: 2}}
    expect: {rows: [{a: 1, b: 2, c: 1}]}
  none_becomes_null_unnoticed:
    description: "fails: no value for '@a'"
    sql: {db: "${db}", query: "SELECT @a"}
  storage_classes:
    sql:
      db: "${db}"
      query: SELECT typeof(?) || typeof(?) || typeof(?) || typeof(?) || typeof(?) || typeof(?) AS a
      params: [true, 1.50, 9223372036854775808, 1e999, {blob: ""}, [1]]
    expect: {rows: [{a: integerrealtexttextblobtext}]}
  reals:
    steps:
      - sql: {db: "${db}", query: "SELECT 2.0 a, 0.1 b, 1e300 c, -1e999 d, 0 * 1e999 e, ? f", params: [5e-324]}
        capture: {row: "rows[0]"}
      - run: printenv row
        expect: {stdout: '{"a":2.0,"b":0.1,"c":1e+300,"d":"-Infinity","e":null,"f":4.94065645841247e-324}'}
  declared_types_yield_to_what_is_stored:
    sql:
      db: "${db}"
      query: CREATE TABLE odd (b BOOLEAN, j JSON); INSERT INTO odd VALUES (2, '{'); SELECT * FROM odd
    expect: {rows: [{b: 2, j: "{"}]}
  text_with_nul:
    depends_on: nul
    sql: {db: "${db}", query: "SELECT ?1 AS a, CAST(?1 AS BLOB) AS b", params: ["${nul}"]}
    expect: {rows: [{a: "${nul}", b: {blob: "610062"}}]}

  paths_start_at_the_scenario:
    steps:
      - sql: {db: "sqlite:file:a?mode=ro", query: CREATE TABLE t (n)}
      - run: test -s 'file:a?mode=ro' && pwd
        capture: {here: stdout}
      - sql: {db: "sqlite://${here}/file:a?mode=ro", query: SELECT * FROM t}
      - sql: {db: "sqlite:${here}/file:a?mode=ro", query: SELECT * FROM t}
      - sql: {db: "sqlite://file:a?mode=ro", query: SELECT * FROM t}
  memory:
    steps:
      - sql: {db: "sqlite::memory:", query: CREATE TABLE t (n)}
      - sql: {db: "sqlite::memory:", query: CREATE TABLE t (n)}
      - run: test ! -e ":memory:"
  a_deleted_database_is_gone:
    description: "fails: there was no file 'gone.db' before this step"
    steps:
      - sql: {db: "sqlite:gone.db", query: "PRAGMA journal_mode = WAL; CREATE TABLE t (n)"}
      - run: test ! -e gone.db-wal && rm gone.db
      - sql: {db: "sqlite:gone.db", query: SELECT * FROM t}
  missing_folder:
    description: "fails: cannot open 'absent/a.db': No such file or directory"
    sql: {db: "sqlite:absent/a.db", query: SELECT 1}
  no_database:
    description: "fails: file is not a database"
    sql: {db: "sqlite:sqlite.yaml", query: SELECT * FROM t}
  no_path:
    description: "fails: 'db' needs a path after sqlite:"
    sql: {db: "sqlite:", query: SELECT 1}
  empty_db:
    description: "fails: 'db' is empty"
    sql: {db: "${nothing}", query: SELECT 1}
  unknown_scheme:
    description: "fails: 'db' must start with sqlite:, postgres:// or postgresql://"
    sql: {db: shop.db, query: SELECT 1}
  path_with_nul:
    description: "fails: 'db' holds a NUL byte"
    depends_on: nul
    sql: {db: "sqlite:${nul}", query: SELECT 1}
