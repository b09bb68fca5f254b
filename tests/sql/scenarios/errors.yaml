# Which failures can be expected, on either database.
scenes:
  the_error_can_be_judged:
    sql: &missing {db: "${db}", query: SELECT * FROM nowhere}
    expect: {error.message: {contains: nowhere}, error.code: {matches: 42P01|SQLITE_ERROR}}
  the_error_can_be_captured:
    steps:
      - {sql: *missing, expect_failure: true, capture: {message: error.message}}
      - assert: {message: {contains: nowhere}}
  a_constraint_has_its_code:
    sql:
      db: "${db}"
      query: CREATE TEMP TABLE u (n integer UNIQUE); INSERT INTO u VALUES (1), (1)
    expect: {error.code: {matches: 23505|SQLITE_CONSTRAINT_UNIQUE}}
  no_error_comes:
    description: "fails: error"
    sql: {db: "${db}", query: SELECT 1}
    expect: {error.code: {not: "1"}}
  no_error_is_wanted:
    sql: {db: "${db}", query: SELECT 1}
    expect: {error: {exists: false}}
  an_unwanted_error:
    description: "fails: nowhere"
    sql: *missing
    expect: {error: {exists: false}}
  an_unused_parameter:
    description: "fails: is given but not used"
    sql: {db: "${db}", query: "SELECT ?", params: [1, 2]}
    expect_failure: true
  a_missing_script:
    description: "fails: cannot read 'absent.sql'"
    sql: {db: "${db}", file: absent.sql}
    expect_failure: true
  no_database:
    description: "fails: not a database"
    sql: {db: "sqlite:errors.yaml", query: SELECT * FROM t}
    expect_failure: true
