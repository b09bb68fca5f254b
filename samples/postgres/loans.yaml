# Needs PostgreSQL's server programs (Debian: postgresql), but no running server.
# Each test gets its own copy of the database, so try `-j 3`. The cluster and the template stay
# for the next run. `insdog cleanup` removes them.
description: Lends books, in a throwaway PostgreSQL cluster.
include: std:postgres
vars: {isbn: 0486284956, reader: "Ann O'Hara"}
defaults:
  sql: {db: "${db}"}

execution:
  parallel: true
  before_all: [library]
  before_each: [own_copy]
  main: [lend, no_book_is_lent_twice, find_signed_books]

scenes:
  library:
    steps:
      - call: fresh_database
        capture: {library: database_name, library_url: database_url}
      - sql: {db: "${library_url}", file: schema.sql}
    reuse: {inputs: [schema.sql]}

  own_copy:                        # the copy is dropped after the test
    call: fresh_database
    with: {template: "${library}"}
    capture: {db: database_url}

  lend:
    sql: &lend
      query: INSERT INTO loans (isbn, reader) VALUES (:isbn, :reader) RETURNING id
      params: {isbn: "${isbn}", reader: "${reader}"}
    expect: {changes: 1}
    capture: {loan: "rows[0].id"}
  loan_is_stored:
    when: lend
    sql:
      query: SELECT title, reader FROM loans JOIN books USING (isbn) WHERE id = ?
      params: ["${loan}"]
    expect:
      rows: [{title: Walden, reader: "${reader}"}]

  no_book_is_lent_twice:
    steps:
      - sql: *lend
      - sql: *lend
        expect_failure: true

  find_signed_books:
    sql:
      query: SELECT isbn, details FROM {table} WHERE details ? :key
      identifiers: {table: [public, books]}
      params: {key: signed}
    expect:
      count: 1
      rows[0].isbn: "0486284956"
      rows[0].details.tags: [essay]
