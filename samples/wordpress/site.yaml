# The other files include this one. The site stays up for the next run, until `insdog cleanup`.
#
#   samples/run wordpress -j 2 --random
description: One WordPress for the whole suite, and the scenes that its tests call.
include: std:mariadb
vars:
  wordpress: /usr/share/wordpress
  admin_password: open-sesame
  webhook_key: shared-with-the-hook
secrets: [admin_password, api_password]

defaults:
  http: {base_url: "${base}", auth: {user: admin, password: "${api_password}"}}
  sql: {db: "${database_url}"}

scenes:
  site:
    scope: run
    helper: true
    depends_on: mariadb
    steps:
      - {call: fresh_mariadb_database, capture: [database_name, database_url]}
      - mailbox: {as: mail}
      - mock: {as: hooks, routes: [{method: POST, path: /published, status: 204}]}
      - temp_dir: root
      - run: [cp, -RL, "${wordpress}/.", site/., "${root}"]
      - free_port: port
      - start: [php, -d, opcache.enable_cli=1, -S, "127.0.0.1:${port}", -t, "${root}"]
        env:
          PHP_CLI_SERVER_WORKERS: 4
          SMTP_PORT: ${mail.port}
          WEBHOOK_URL: ${hooks.url}/published
        ready: {port: "${port}"}
      - let: {base: "http://127.0.0.1:${port}"}
      - call: install
      - {call: make_api_password, capture: [api_password]}
    reuse: {inputs: [site], check: site_answers}
  site_answers:
    http: /wp-json/wp/v2/users/me

  install:
    steps:
      - http:
          url: /wp-admin/install.php?step=2
          auth: null
          form:
            weblog_title: Tea notes
            user_name: admin
            admin_email: admin@example.test
            admin_password: ${admin_password}
            admin_password2: ${admin_password}
        expect: {body: {contains: "<h1>Success!</h1>"}}
      - sql: {query: "UPDATE wp_options SET option_value = 0 WHERE option_name = 'show_avatars'"}

  log_in_by_form:
    params: [user, password]
    http:
      url: /wp-login.php
      auth: null
      form: {log: "${user}", pwd: "${password}"}
      follow_redirects: false
    expect: {status: 302}    # a refused login shows the form again
    capture: [cookies]

  # The REST API takes an application password, which only a session can make.
  make_api_password:
    steps:
      - {call: log_in_by_form, with: {user: admin, password: "${admin_password}"}, capture: {session: cookies}}
      - http: {url: "/wp-admin/admin-ajax.php?action=rest-nonce", auth: null, cookies: "${session}"}
        capture: {nonce: body}
      - http:
          url: /wp-json/wp/v2/users/me/application-passwords
          auth: null
          cookies: ${session}
          headers: {X-WP-Nonce: "${nonce}"}
          json: {name: tests}
        capture: {api_password: json.password}

  # Each of these goes when the test that called it ends.
  new_post:
    params: [title, {status: publish}]
    depends_on: site
    steps:
      - http: {url: /wp-json/wp/v2/posts, json: {title: "${title}", status: "${status}"}}
        capture: {id: json.id, link: json.link}
      - defer: {http: {method: DELETE, url: "/wp-json/wp/v2/posts/${id}?force=true"}}
  new_author:
    depends_on: site
    steps:
      - let: {name: "${uuid()}", password: "${uuid()}"}
      - http:
          url: /wp-json/wp/v2/users
          json:
            username: ${name}
            password: ${password}
            email: ${name}@example.test
            roles: [author]
            meta: {persisted_preferences: {core/edit-post: {welcomeGuide: false}}}
        capture: {id: json.id, email: json.email}
      - defer: {http: {method: DELETE, url: "/wp-json/wp/v2/users/${id}?force=true&reassign=1"}}
