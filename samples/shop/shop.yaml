# The database, the server and the login stay up for the next run. `insdog cleanup` closes them.
description: Orders from a small web shop, and checks its database.
vars: {user: ann, password: open-sesame}
secrets: [password]

execution:
  before_each: [restock]
  main: [order_tea, refuse_sold_out_coffee]

scenes:
  database:
    run: mkdir -p work && rm -f work/shop.db && sqlite3 work/shop.db < schema.sql
    reuse: {inputs: [schema.sql], check: database_answers}
    closed_by: drop_database
  database_answers:
    run: sqlite3 -readonly work/shop.db 'SELECT count(*) FROM stock'
  drop_database:
    run: rm -f work/shop.db        # -f, because the state may be gone already

  restock:                         # kept state is shared, so undo what earlier tests did to it
    depends_on: database
    run: [sqlite3, work/shop.db]
    stdin: DELETE FROM orders; UPDATE stock SET quantity = 10 WHERE item = 'tea';

  server:                          # insdog stops it when the scene closes
    depends_on: database
    start: [python3, server.py, work/shop.db]
    ready: {output: 'listening on port \d+\n'}
    capture:
      port: {from: stdout, regex: 'port (\d+)'}
    reuse: {inputs: [server.py]}

  logged_in:
    depends_on: server
    prepared_by:                   # cheapest first
      - [load_session]             # perhaps a session was saved
      - [login, save_session]      # or else log in
    run: ./client /me
    expect: {json.user: "${user}"}
    reuse: {ttl: 1h}               # later runs try ./client /me before any chain
    closed_by: logout
  load_session:
    run: cp work/saved-session work/session
  login:
    steps:
      - run: [./client, /login, "user=${user}", "password=${password}"]
        capture: {token: json.token}
      - run: echo "$token" > work/session
  save_session:
    run: cp work/session work/saved-session
  logout:
    run: rm -f work/session

  order_tea:
    depends_on: logged_in
    run: ./client /orders item=tea quantity=3
    expect: {json.item: tea}
    capture: {order: json.id}
  order_is_stored:
    when: order_tea
    run: sqlite3 -json work/shop.db 'SELECT * FROM orders'
    expect:
      json: {length: 1}
      json[0].id: "${order}"
      json[0].user: "${user}"
  stock_goes_down:
    when: order_tea
    run: sqlite3 work/shop.db "SELECT quantity FROM stock WHERE item = 'tea'"
    expect: {stdout: 7}

  refuse_sold_out_coffee:
    depends_on: logged_in
    run: ./client /orders item=coffee
    expect: {exit: 22, json.error: {contains: out of stock}}
  no_coffee_is_ordered:
    when: refuse_sold_out_coffee
    run: sqlite3 work/shop.db "SELECT count(*) FROM orders WHERE item = 'coffee'"
    expect: {stdout: 0}
