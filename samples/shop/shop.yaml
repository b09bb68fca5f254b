# The database, the server and the login stay up for the next run. `insdog cleanup` closes them.
description: Orders from a small web shop, and checks its database.
vars: {user: ann, password: open-sesame}
secrets: [password]
defaults:
  http: {base_url: "${shop}", cookies: "${session}"}
  sql: {db: "sqlite:work/shop.db"}

execution:
  before_each: [restock]
  main: [order_tea, refuse_sold_out_coffee]

scenes:
  database:
    steps:
      - run: rm -rf work && mkdir work
      - sql: {file: schema.sql}
    reuse: {inputs: [schema.sql], check: database_answers}
    closed_by: drop_database
  database_answers: {sql: {query: SELECT count(*) FROM stock}}
  drop_database: {run: rm -rf work}    # -f, because the state may be gone already

  restock:                         # kept state is shared, so undo what earlier tests did to it
    depends_on: database
    sql: {query: DELETE FROM orders; UPDATE stock SET quantity = 10 WHERE item = 'tea'}

  server:                          # insdog stops it when the scene closes
    depends_on: database
    steps:
      - free_port: {as: port}
      - start: [python3, server.py, work/shop.db, "${port}"]
        ready: {port: "${port}"}
      - let: {shop: "http://127.0.0.1:${port}"}
    reuse: {inputs: [server.py]}

  logged_in:
    depends_on: server
    prepared_by:                   # cheapest first
      - [load_session]             # perhaps a session was saved, and is still good
      - [login, save_session]      # or else log in
    http: /me
    expect: {json.user: "${user}"}
    reuse: {ttl: 1h}               # later runs try /me before any chain
    closed_by: logout
  load_session: {file: {read: work/session.json}, capture: {session: json}}
  login:
    http: {url: /login, cookies: null, form: {user: "${user}", password: "${password}"}}
    capture: {session: cookies}
  save_session: {file: {write: work/session.json, content: "${session}"}}
  logout: {prepared_by: [[end_session], []]}    # or do without: the server may be gone already
  end_session: {http: {method: POST, url: /logout}}

  order:
    params: [item, {quantity: 1}, {status: 201}]
    depends_on: logged_in
    http: {url: /orders, json: {item: "${item}", quantity: "${quantity}"}}
    expect: {status: "${status}"}
    capture: {answer: json}

  order_tea: {call: order, with: {item: tea, quantity: 3}, capture: {id: answer.id}}
  order_is_stored:
    when: order_tea
    sql: {query: "SELECT user, item FROM orders WHERE id = ?", params: ["${id}"]}
    expect: {rows: [{user: "${user}", item: tea}]}
  stock_goes_down:
    when: order_tea
    sql: {query: SELECT quantity FROM stock WHERE item = 'tea'}
    expect: {rows: [{quantity: 7}]}
    eventually: 5s                 # a shop may count its stock after it has answered

  refuse_sold_out_coffee:
    call: order
    with: {item: coffee, status: 409}
    expect: {answer.error: {contains: out of stock}}
  no_coffee_is_ordered:
    when: refuse_sold_out_coffee
    sql: {query: SELECT id FROM orders WHERE item = 'coffee'}
    expect: {count: 0}
