# Several statements, files, transactions and sessions, on either database.
scenes:
  rows_are_the_last_result_and_changes_add_up:
    sql:
      db: "${db}"
      query: |
        BEGIN;;
        CREATE TABLE notes (n integer);
        INSERT INTO notes VALUES (1), (2), (3);
        CREATE INDEX by_n ON notes (n);
        SELECT * FROM notes;
        WITH two AS (SELECT 2 AS n) DELETE FROM notes WHERE n IN (SELECT n FROM two);
        WITH one AS (SELECT 1) SELECT * FROM one;
        UPDATE notes SET n = 30 WHERE n = 3 RETURNING n;
        COMMIT; -- done
    expect: {rows: [{n: 30}], count: 1, changes: 5}
  an_empty_last_result_counts:
    sql: {db: "${db}", query: "SELECT 1; SELECT 2 WHERE 1 = 0"}
    expect: {rows: [], count: 0}
  no_result:
    sql: {db: "${db}", query: "CREATE TABLE kept (n integer)"}
    expect: {rows: [], count: 0, changes: 0}

  an_error_ends_the_script:
    description: "fails: line 2 of the query: "
    sql: {db: "${db}", query: "INSERT INTO kept VALUES (1);\nSELEC;\nINSERT INTO kept VALUES (2)"}
  an_error_rolls_a_transaction_back:
    description: "fails: column"
    sql: {db: "${db}", query: "BEGIN; INSERT INTO kept VALUES (3); SELECT nope; COMMIT"}
  an_open_transaction:
    description: "fails: a transaction was left open, and is rolled back"
    sql: {db: "${db}", query: "BEGIN; INSERT INTO kept VALUES (4)"}
  a_wrong_placeholder_runs_nothing:
    description: "fails: no value for ':a'"
    sql: {db: "${db}", query: "INSERT INTO kept VALUES (5); SELECT :a"}
  an_open_quote_runs_nothing:
    description: "fails: line 2 of the query: a quote or comment starts here and is never closed"
    sql: {db: "${db}", query: "INSERT INTO kept VALUES (6);\nSELECT 'a;\nSELECT 2"}
  a_timeout_cancels_the_statement:
    description: "fails: SELECT count(*) FROM n"
    sql:
      db: "${db}"
      query: |
        BEGIN;
        INSERT INTO kept VALUES (7);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n;
        COMMIT
    timeout: 1s
  only_what_came_before_the_first_error_is_kept:
    sql: {db: "${db}", query: "DELETE FROM kept RETURNING n; DROP TABLE kept"}
    expect: {rows: [{n: 1}]}
    timeout: 20s
  a_session_ends_with_its_step:
    description: "fails: SELECT * FROM passing"
    steps:
      - sql: {db: "${db}", query: "CREATE TEMP TABLE passing (n integer)"}
      - sql: {db: "${db}", query: "SELECT * FROM passing"}
  an_error_while_running:
    description: "fails: line 3 of the query: "
    sql:
      db: "${db}"
      query: &twice |
        CREATE TEMP TABLE once (n integer UNIQUE);
        INSERT INTO once VALUES (1);
        INSERT INTO once VALUES (1) RETURNING n
  an_error_can_be_expected:
    sql: {db: "${db}", query: *twice}
    expect_failure: true

  file_with_bom_and_crlf:
    sql: {db: "${db}", file: windows.sql, params: {word: tea}}
    expect: {rows: [{word: tea}]}
  file_of_comments:
    sql: {db: "${db}", file: comments.sql}
    expect: {count: 0}
  error_in_a_file:
    description: "fails: broken.sql:5: "
    sql: {db: "${db}", file: broken.sql}
  template_in_a_file:
    description: "fails: template.sql:2: ${...} is not expanded in SQL: pass values in 'params'"
    sql: {db: "${db}", file: template.sql}
  missing_file:
    description: "fails: cannot read 'absent.sql': No such file or directory"
    sql: {db: "${db}", file: absent.sql}
  folder_for_a_file:
    description: "fails: cannot read '.': Is a directory"
    sql: {db: "${db}", file: .}
  utf16_file:
    description: "fails: a script must be UTF-8 text"
    sql: {db: "${db}", file: wide.sql}
  empty_query:
    description: "fails: 'query' holds no statement"
    sql: {db: "${db}", query: "; -- nothing"}
