description: Makes, lists and deletes calendars.
include: server.yaml
execution: {before_all: [server], parallel: true}

scenes:
  calendar_is_listed:
    matrix: {title: [Work, Дача, "Tea & <cake>"]}
    steps:
      - {call: new_calendar, with: [title], capture: {calendar: calendar}}
      - http: {method: PROPFIND, url: "/${user}/", headers: {Depth: 1}}
        expect:
          xpath["//response[href=${calendar}]//displayname"]: ["${title}"]
          xpath["//response[href=${calendar}]//resourcetype/C:calendar"]: {exists: true}

  path_cannot_be_taken_twice:
    steps:
      - {call: new_calendar, capture: {calendar: calendar}}
      - http: {method: MKCALENDAR, url: "${calendar}"}
        expect:
          status: 409
          xpath["/error/resource-must-be-null"]: {exists: true}

  deleted_calendar_is_gone:
    steps:
      - {call: new_calendar, capture: {calendar: calendar}}
      - http: ${calendar}
      - {call: delete_calendar, with: [calendar]}
      - {http: "${calendar}", expect: {status: 404}}
