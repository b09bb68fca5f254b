"""Opening and closing browsers, and carrying a login from one to another."""

import socket
import unittest

from kept_browser import BrowserTest
from support.program import eventually
from support.web_server import reply


class Sessions(BrowserTest):
    def test_state_goes_to_a_second_browser(self):
        self.server.routes["/login"] = reply(body=b"in", headers={"Set-Cookie": "id=7; HttpOnly"})
        self.passes("""
            - browser: {eval: "localStorage.setItem('name', 'Zoë 🐕')"}
            - browser: {save_state: saved/state.json}
            - let: {first: "${browser}"}
            - browser: {open: {size: 900x700, args: [--user-agent=dog]}}
            - {browser: {eval: return outerWidth + navigator.userAgent}, expect: {value: 900dog}}
            - {browser: {load_state: saved/state.json}, expect: {url: "about:blank"}}
            - browser: {goto: "${base}/account"}
            - {browser: {eval: return localStorage.name}, expect: {value: Zoë 🐕}}
            - {browser: {read: null, session: "${first}"}, expect: {url: "${base}/login"}}
            - browser: close
            - browser: close
            - {browser: {read: null, session: first}, expect: {url: "${base}/login"}}
            """, "login", needs="browser")
        visit = next(one for one in self.server.received if one.target == "/account")
        self.assertEqual((visit.headers["Cookie"], visit.headers["User-Agent"]), ("id=7", "dog"))
        saved = list((self.workspace.path / "saved").iterdir())
        self.assertEqual([(path.name, path.stat().st_mode & 0o777) for path in saved],
                         [("state.json", 0o600)])

    def test_a_given_driver_is_used_and_stays(self):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        steps = """
            - temp_dir: home
            - start: [chromedriver, --port=%d]
              env: {HOME: "${home}", TMPDIR: "${home}"}
              ready: {port: %d}
            - run: if [ "$(id -u)" = 0 ]; then echo --no-sandbox; else echo --lang=en; fi
              capture: {flag: stdout}
            - browser:
                open:
                  webdriver: http://127.0.0.1:%d/
                  url: ${base}/form.html
                  args: ["${flag}"]
              expect: {title: Form}
            - assert: {browser.webdriver: "http://127.0.0.1:%d"}
            - browser: close
            - {http: "${browser.webdriver}/status", expect: {json.value.ready: true}}
            - browser: read
            """ % ((port,) * 4)
        self.fails(steps, "read: the browser was closed", needs="")

    def test_bad_state_files(self):
        self.workspace.write("other.json", "{}")
        self.fails("- browser: {load_state: none.json}", "state file 'none.json': No such file")
        self.fails("- browser: {load_state: other.json}", "not a file that save_state wrote")
        self.fails("- browser: {save_state: other.json/in}", "cannot write the state file")
        self.workspace.insdog("cleanup")

    def test_a_dead_driver_takes_its_browser_along(self):
        """Also with a proxy set, and a TMPDIR too long for the path of a socket."""
        scratch = self.workspace.path / ("long" * 25)
        scratch.mkdir()
        env = {"TMPDIR": str(scratch), "HOME": str(scratch), "no_proxy": "",
               "http_proxy": self.server.url}
        self.fails("""
            - run: |
                for process in /proc/[0-9]*; do
                  grep -qs chromedriver "$process/comm" || continue
                  case $(readlink "$process/cwd") in "$TMPDIR"/*) kill -9 "${process##*/}";; esac
                done
            - browser: read
            """, "WebDriver server is not there", "form.html", needs="browser", env=env)
        self.assertTrue(eventually(lambda: not self.workspace.processes()))
        self.assertEqual(list(scratch.iterdir()), [])

    def test_what_keeps_a_browser_from_opening(self):
        for step, message in [("read", "no browser is open here"),
                              ("{open: {size: big}}", "'size' is written as 1280x800"),
                              ("{open: {binary: ./none}}", "there is no program './none'"),
                              ("{open: {binary: 'false'}, wait_for: 1s}", "failed to start"),
                              ("{open: {webdriver: '${base}'}}", "is not WebDriver's")]:
            with self.subTest(step):
                self.fails(f"- browser: {step}", message, needs="")
        folder = self.workspace.path / "bin"
        folder.mkdir()
        (folder / "sh").symlink_to("/bin/sh")
        self.fails("- browser: open", "chromedriver is not on PATH", needs="",
                   env={"PATH": str(folder)})
        self.workspace.write("bin/chromedriver", "#!/bin/sh\nexit 1\n")
        (folder / "chromedriver").chmod(0o755)
        self.fails("- browser: open", "chromedriver ended as it started", needs="",
                   env={"PATH": str(folder)})


if __name__ == "__main__":
    unittest.main()
