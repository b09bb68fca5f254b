"""`body_file` and `save_to` move exact bytes of any size."""

import hashlib
import unittest

from http_case import HttpCase
from support.web_server import raw, redirect, reply

LARGE = b"\0\xff\r\n" * (4 << 20) + b"more\n\n"


def save(path, file):
    return {"http": {"url": "${base}" + path, "save_to": file}}


class Files(HttpCase):
    def test_a_file_is_sent_exactly_and_again_after_a_redirect(self):
        self.routes["/moved"] = redirect("/", 307)
        (self.workspace.path / "large").write_bytes(LARGE)
        self.workspace.write("empty", "")
        got = self.sends({"url": "${base}/moved", "body_file": "large", "method": "PUT"},
                         {"url": "${base}", "body_file": "empty"})
        self.assertEqual([(r.method, r.body == LARGE) for r in got[:2]], [("PUT", True)] * 2)
        self.assertEqual((got[2].method, got[2].headers["Content-Length"]), ("POST", "0"))

    def test_the_last_body_is_saved_exactly(self):
        self.routes["/moved"] = redirect("/")
        self.routes["/"] = reply(200, LARGE, {"Content-Type": "text/plain; charset=latin1"})
        whole = {"size": len(LARGE), "sha256": hashlib.sha256(LARGE).hexdigest()}
        self.each_ends(({**save("/moved", "new/got"), "expect": whole}, None),
                       ({"http": "${base}", "expect": {"size": {"not": 1}}}, "add 'save_to'"))
        self.assertTrue((self.workspace.path / "new/got").read_bytes() == LARGE)

    def test_a_failed_transfer_leaves_the_folder_as_it_was(self):
        start = b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\npart"
        self.routes["/short"] = raw(start)
        self.routes["/slow"] = raw(start, then_hang=True)
        self.workspace.shell("mkdir out; printf old > out/old")
        self.each_ends((save("/short", "out/old"), "5 bytes"), (save("/short", "out/a"), "5 bytes"),
                       ({**save("/slow", "out/b"), "timeout": "300ms"}, "300ms"))
        self.assertEqual({p.name: p.read_text() for p in (self.workspace.path / "out").iterdir()},
                         {"old": "old"})

    def test_bad_files_are_refused_before_anything_is_sent(self):
        self.refuses(({"body_file": "none"}, "cannot read 'none' for 'body_file'"),
                     ({"save_to": "."}, "not a plain file"),
                     ({"save_to": "s.yaml/a"}, "cannot write 's.yaml/a'"))

    def test_a_changed_body_file_ends_reuse(self):
        self.write_scenario({"seed": {"http": {"url": "${base}", "body_file": "a"}, "reuse": True},
                             "test": {"depends_on": "seed", "run": "true"}})
        for content in ("one", "one", "other"):
            self.workspace.write("a", content)
            self.run_scenario()
        self.assertEqual([r.body for r in self.received], [b"one", b"other"])


if __name__ == "__main__":
    unittest.main()
