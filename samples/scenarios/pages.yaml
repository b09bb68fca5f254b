description: Fetches pages from the shared server.
include: server.yaml
execution:
  before_all: [server]

scenes:
  home_page:
    run: curl -sSf "http://127.0.0.1:$port/"
    capture:
      link: {from: stdout, regex: 'href="([^"]+)"'}
  missing_page:
    run: curl -sS -o /dev/null -w '%{http_code}' "http://127.0.0.1:$port/nowhere"
    expect: {stdout: 404}
