description: Who may log in, and what they may reach.
include: server.yaml
execution: {before_all: [server], parallel: true}

scenes:
  login_finds_the_principal:
    http:
      method: PROPFIND
      url: /
      body: <propfind xmlns="DAV:"><prop><current-user-principal/></prop></propfind>
    expect:
      status: 207
      xpath["//current-user-principal/href"]: ["/${user}/"]

  anonymous_is_asked_to_log_in:
    http: {method: PROPFIND, url: "/${user}/", auth: null}
    expect: {status: 401, headers.www-authenticate: {starts_with: Basic}}

  wrong_password_is_refused:
    http: {method: PROPFIND, url: "/${user}/", auth: {password: not-hers}}
    expect: {status: 401}

  calendars_are_private:
    steps:
      - {call: new_calendar, capture: {calendar: calendar}}
      - http: {url: "${calendar}", auth: {user: bob}}
        expect: {status: 403}
