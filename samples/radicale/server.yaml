# The other files include this one. The server stays up for the next run, until `insdog cleanup`.
#
#   samples/run radicale -j 2 --random
#   samples/run radicale --var password=wrong    # to see it fail
description: One Radicale for the whole suite, and the scenes that its tests call.
vars: {user: ann, password: open-sesame}    # as in the file `users`
secrets: [password]

defaults:
  http:
    base_url: ${base}
    auth: {user: "${user}", password: "${password}"}

scenes:
  server:
    scope: run
    helper: true
    steps:
      - temp_dir: storage
      - start: [radicale, --config, radicale.conf, --storage-filesystem-folder, "${storage}"]
        ready: {output: Radicale server ready}
        capture:
          port: {from: stdout, regex: 'Listening on .*:(\d+)'}
      - let: {base: "http://127.0.0.1:${port}"}
    reuse: {inputs: [radicale.conf, users], vars: [], check: server_answers}
  server_answers:
    http: {url: /.web/, auth: null}

  # Each call makes a calendar at a new path, so tests can overlap. It goes when the caller ends.
  new_calendar:
    params: [{title: Scratch}]
    depends_on: server
    steps:
      - let: {calendar: "/${user}/${uuid()}/"}
      - http:
          method: MKCALENDAR
          url: ${calendar}
          body: |
            <C:mkcalendar xmlns="DAV:" xmlns:C="urn:ietf:params:xml:ns:caldav">
              <set><prop><displayname>${xml_escape(title)}</displayname></prop></set>
            </C:mkcalendar>
        expect: {status: 201}
    closed_by: delete_calendar
  delete_calendar:
    params: [calendar]
    http: {method: DELETE, url: "${calendar}"}
    expect: {status: {one_of: [200, 404]}}    # a test may have deleted it

  put_event:
    params: [calendar, uid, summary, start, end]
    depends_on: server
    http:
      method: PUT
      url: ${calendar}${uid}.ics
      headers: {Content-Type: text/calendar, If-None-Match: "*"}
      body: |
        BEGIN:VCALENDAR
        VERSION:2.0
        PRODID:-//insdog//sample//EN
        BEGIN:VEVENT
        UID:${uid}
        DTSTAMP:20300101T000000Z
        DTSTART:${start}
        DTEND:${end}
        SUMMARY:${summary}
        END:VEVENT
        END:VCALENDAR
    expect: {status: 201}
    capture: {event: url}
