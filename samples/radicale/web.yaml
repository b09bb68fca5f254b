description: Radicale's web interface, checked against what the server then says over HTTP.
include: [server.yaml, std:browser]
vars: {user: bob}    # the page lists all of a user's calendars, and the other files change Ann's
execution:
  before_all: [server, browser]
  before_each: [login_page]

scenes:
  login_page:
    browser: {goto: "${base}/.web/"}    # loading the page logs out
  log_in:
    params: [{with_password: "${password}"}]
    steps:
      - browser: {fill: {placeholder: Username, value: "${user}"}}
      - browser: {fill: {placeholder: Password, value: "${with_password}"}}
      - browser: {click: {role: button, name: Next}}

  form_refuses_a_wrong_password:
    steps:
      - {call: log_in, with: {with_password: not-his}}
      - browser: {read: "Error:"}
        expect: {text: {contains: "401"}}

  page_renames_and_deletes_a_calendar:
    steps:
      - {call: new_calendar, with: {title: Choir}, capture: {calendar: calendar}}
      - call: log_in
      - browser: {read: {css: article h2}}
        expect: {text: {contains: Choir}}

      - browser: {click: {role: link, name: Edit}}
      - browser: {fill: {css: "[data-name=displayname]", value: Band}}
      - browser: {click: {role: button, name: Save}}
      - browser: {wait: {text: Band, within: {css: article}}}
      - http: {method: PROPFIND, url: "${calendar}"}
        expect:
          xpath["//displayname"]: [Band]

      - browser: {click: {role: link, name: Delete}}
      - browser: {click: {role: button, name: "Yes"}}
      - {http: "${calendar}", expect: {status: 404}, eventually: 10s}
