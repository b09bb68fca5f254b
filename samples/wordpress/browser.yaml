description: What an author does in the browser.
include: [site.yaml, std:browser]
execution:
  before_all: [site, kept_browser]
  before_each: [own_author]

scenes:
  kept_browser:
    browser:
      open: {args: [--no-proxy-server, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]}
    reuse: {check: browser_answers, vars: []}
    closed_by: close_browser
  browser_answers:
    browser: {switch: {window: main}}

  own_author:
    call: new_author
    capture: [name, password, email, {author: id}]
  log_in:
    params: [name, password]
    steps:
      - browser: {goto: "${base}/wp-login.php?reauth=1"}
      - browser: {wait: {css: "#user_login:focus"}}    # the page soon moves the focus there
      - browser: {fill: {label: Username or Email Address, value: "${name}"}}
      - browser: {fill: {label: Password, value: "${password}"}}
      - browser: {click: {role: button, name: Log In}}
      - browser: {wait: {url: /wp-admin/}}

  post_is_written_in_the_editor:
    steps:
      - {call: log_in, with: [name, password]}
      - browser: {goto: "${base}/wp-admin/post-new.php"}
      - browser: {eval: "return wp.data.select('core/editor').getCurrentPostId()"}
        capture: {id: value}
      - defer: {http: {method: DELETE, url: "/wp-json/wp/v2/posts/${id}?force=true"}}
      - browser: {fill: {label: Add title, value: Brewing times}}
      - browser: {press: Enter}
      - browser: {fill: {label: Empty block, value: Three minutes for green.}}
      - browser: {click: {role: button, name: Publish}}
      - browser: {click: {role: button, name: Publish, within: {label: Editor publish}}}
      - browser: {wait: is now live}
      - sql: {query: "SELECT * FROM wp_posts WHERE ID = ?", params: ["${id}"]}
        expect:
          rows[0]: {contains: {post_title: Brewing times, post_status: publish, post_author: "${author}"}}
          rows[0].post_content: {contains: <p>Three minutes for green.</p>}
      - {receive: {from: "${hooks}", where: {json.id: "${id}"}}, expect: {json.title: Brewing times}}

  mailed_link_resets_the_password:
    steps:
      - browser: {goto: "${base}/wp-login.php?action=lostpassword"}
      - browser: {fill: {label: Username or Email Address, value: "${email}"}}
      - browser: {click: Get New Password}
      - receive: {from: "${mail}", where: {to: ["${email}"]}}
        expect: {subject: "[Tea notes] Password Reset"}
        capture: {link: "links[0]"}
      - let: {new_password: "${uuid()}"}
      - browser: {goto: "${link}"}
      - browser: {read: {label: New password}}    # the page soon writes its own suggestion there
        expect: {value: {not: ""}}
      - browser: {fill: {label: New password, value: "${new_password}"}}
      - browser: {click: Save Password}
      - browser: {wait: Your password has been reset}
      - {call: log_in, with: [name, {password: "${new_password}"}]}
      - {call: log_in_by_form, with: [password, {user: "${name}"}], expect_failure: true}
