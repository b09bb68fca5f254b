# Needs PostgreSQL's server programs (Debian: postgresql), but no running server.
# The cluster stays up for the next run. `insdog cleanup` removes it.
description: Lends books, in a throwaway PostgreSQL cluster.
include: std:postgres
vars: {isbn: 0486284956, reader: "Ann O'Hara"}

execution:
  before_all: [postgres]
  before_each: [schema]
  main: [lend, no_book_is_lent_twice, find_signed_books]

scenes:
  schema:
    sql: {db: "${postgres_url}", file: schema.sql}

  lend:
    sql: &lend
      db: "${postgres_url}"
      query: INSERT INTO loans (isbn, reader) VALUES (:isbn, :reader) RETURNING id
      params: {isbn: "${isbn}", reader: "${reader}"}
    expect: {changes: 1}
    capture: {loan: "rows[0].id"}
  loan_is_stored:
    when: lend
    sql:
      db: "${postgres_url}"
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
      db: "${postgres_url}"
      query: SELECT isbn, details FROM {table} WHERE details ? :key
      identifiers: {table: [public, books]}
      params: {key: signed}
    expect:
      count: 1
      rows[0].isbn: "0486284956"
      rows[0].details.tags: [essay]
