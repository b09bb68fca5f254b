description: Stores events, and searches for them by time.
include: server.yaml
execution:
  before_each: [own_calendar]
  parallel: true

scenes:
  own_calendar: {call: new_calendar, capture: {calendar: calendar}}

  store_event:
    matrix: events.csv
    named_by: uid
    call: put_event
    with: [calendar, uid, summary, start, end]
    capture: {event: event}
  event_reads_back:
    when: store_event
    http: ${event}
    expect: {body: {contains: "SUMMARY:${summary}"}}
  search_of_march:
    when: store_event
    http:
      method: REPORT
      url: ${calendar}
      body: |
        <calendar-query xmlns="urn:ietf:params:xml:ns:caldav" xmlns:D="DAV:">
          <D:prop><D:getetag/></D:prop>
          <filter><comp-filter name="VCALENDAR"><comp-filter name="VEVENT">
            <time-range start="20300301T000000Z" end="20300401T000000Z"/>
          </comp-filter></comp-filter></filter>
        </calendar-query>
    expect:
      status: 207
      xpath["count(/multistatus/response)"]: ${found_in_march}
