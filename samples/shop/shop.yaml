description: Orders from a small web shop, and checks its database.
vars: {user: ann, password: open-sesame}
secrets: [password]

execution:
  main: [order_tea, refuse_sold_out_coffee]

scenes:
  database:
    run: mkdir -p work && rm -f work/shop.db && sqlite3 work/shop.db < schema.sql
    closed_by: drop_database
  drop_database:
    run: rm work/shop.db

  server:                          # insdog stops it when the scene closes
    depends_on: database
    start: [python3, server.py, work/shop.db]
    ready: {output: 'listening on port \d+\n'}
    capture:
      port: {from: stdout, regex: 'port (\d+)'}

  logged_in:
    depends_on: server
    prepared_by:                   # cheapest first
      - []                         # perhaps there is a session already
      - [load_session]             # or one was saved
      - [login, save_session]      # or else log in
    run: ./client /me
    expect: {json.user: "${user}"}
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
    run: rm work/session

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
