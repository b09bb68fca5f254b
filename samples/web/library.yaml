# The browser and the server stay up for the next run. `insdog cleanup` closes them.
# These runs take each chain of `logged_in` in turn:
#
#   samples/run web            chain 3: nothing is saved yet, so it fills in the form
#   samples/run web            chain 1: the kept browser is still signed in
#   samples/run web --fresh    chain 2: a new browser loads the saved session
#
# To start over, remove samples/web/work. To watch, add `--var headless=false`.
description: Signs in to a lending library in Chromium, and borrows a book.
vars: {user: ann, password: open-sesame, headless: true}
secrets: [password]

execution:
  before_each: [catalogue]
  main: [borrow_emma, search_by_author, open_details]

scenes:
  server:
    steps:
      - free_port: port
      - start: [python3, server.py, work/sessions, "${port}"]
        ready: {port: "${port}"}
      - let: {library: "http://127.0.0.1:${port}"}
    reuse: {inputs: [server.py], vars: []}

  browser:
    browser: {open: {headless: "${headless}"}}
    reuse: {check: browser_answers, vars: [headless, user]}
    closed_by: close_browser
  browser_answers: {browser: read}
  close_browser: {browser: close}

  logged_in:
    depends_on: [server, browser]
    prepared_by:                   # cheapest first
      - []                         # perhaps the browser is signed in as it is
      - [load_session]             # or a session was saved, and is still good
      - [login, save_session]      # or else use the form
    steps:
      - browser: {goto: "${library}"}
      - browser: {read: {css: "#account"}, wait_for: 500ms}    # give up early, for the next chain
        expect: {text: "Signed in as ${user}"}
  load_session:
    browser: {load_state: work/session.json}
  login:
    steps:
      - browser: {goto: "${library}"}
      - browser: {fill: {label: User, value: "${user}"}}
      - browser: {fill: {label: Password, value: "${password}"}}
      - browser: {click: {role: button, name: Sign in}}
      - browser: read
        expect: {title: Catalogue}
  save_session:
    browser: {save_state: work/session.json}

  catalogue:                       # kept state is shared, so undo what earlier tests did to it
    depends_on: logged_in
    steps:
      - http: {method: POST, url: "${library}/return-all"}
      - browser: {goto: "${library}"}

  borrow_emma:
    depends_on: logged_in
    browser: {table: {css: table, where: {Title: Emma}, click: {role: button, name: Borrow}}}
  emma_is_lent:
    when: borrow_emma
    browser: {table: {css: table, where: {Title: Emma}}}
    expect: {"rows[0].Status": "Lent to ${user}"}
  the_rest_stay_on_the_shelf:
    when: borrow_emma
    browser: {table: {css: table, where: {Status: On the shelf}}}
    expect: {rows: {length: 3}}

  search_by_author:
    depends_on: logged_in
    steps:
      - browser: {fill: {placeholder: Title or author, value: Чехов}}
      - browser: {press: Enter}
  one_book_is_found:
    when: search_by_author
    browser: {table: {css: table}}
    expect: {rows: {length: 1}, "rows[0].Title": Чайка}

  open_details:
    depends_on: logged_in
    browser: {click: {role: link, name: Les Misérables}}
  popup_gives_the_year:
    when: open_details
    steps:
      - browser: {switch: {window: Les Misérables}}
      - browser: {read: {css: "#year"}}
        expect: {text: "1862"}
      - browser: {click: {role: button, name: Close}}
      - browser: {switch: {window: main}}
