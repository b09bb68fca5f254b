description: One web server for all the scenarios that include this file.

scenes:
  server:
    scope: run
    start: [python3, -u, -m, http.server, --bind, 127.0.0.1, --directory, site, "0"]
    ready: {output: 'port \d+ '}
    capture:
      port: {from: stdout, regex: 'port (\d+)'}
