"""The mailbox against smtplib, curl and raw sessions."""

import contextlib
import email.message
import hashlib
import json
import smtplib
import socket
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support.program import Workspace

LIMIT = 8 << 20
SUITE = """
scenes:
  mail:
    steps:
      - mailbox: {as: mail}
      - file: {write: mail.json, content: "${mail}"}
    reuse: true
  read:
    depends_on: mail
    steps:
      - {receive: {from: "${mail}", since: open, for: 0s}, capture: {all: messages}}
      - file: {write: all.json, content: "${all}"}
"""


class Mailbox(unittest.TestCase):
    def setUp(self):
        self.workspace = self.enterContext(Workspace())
        self.addCleanup(self.workspace.insdog, "cleanup")
        self.workspace.write("s.yaml", SUITE)
        self.assertEqual(self.received(), [])
        self.handle = json.loads((self.workspace.path / "mail.json").read_text())
        self.port = self.handle["port"]

    def received(self):
        process = self.workspace.insdog("run", "s.yaml")
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        return json.loads((self.workspace.path / "all.json").read_text())

    def client(self):
        return smtplib.SMTP("127.0.0.1", self.port, "client.test", timeout=30)

    def decoded(self, *mails):
        with self.client() as client:
            for mail in mails:
                client.sendmail("a@x.test", ["b@x.test"], mail)
        return self.received()

    def codes(self, *lines):
        """Sends all lines at once, and returns the code of each reply after the greeting."""
        with socket.create_connection(("127.0.0.1", self.port), 30) as client:
            client.sendall("".join(line + "\r\n" for line in lines).encode())
            client.shutdown(socket.SHUT_WR)
            with client.makefile() as replies:
                return [int(line[:3]) for line in replies if line[3] == " "][1:]

    def test_multipart_with_attachments(self):
        mail = email.message.EmailMessage()
        mail["From"], mail["Subject"] = "Jörg <shop@x.test>", "Grüße " * 20 + "!"
        mail["To"], mail["Bcc"] = "ann@x.test", "bob@x.test"
        mail["X-Tag"] = "one"
        mail["X-Tag"] = "two"
        mail.set_content("Größe\n.\n..x\n", charset="iso-8859-1", cte="quoted-printable")
        mail.add_alternative("<p>日本語</p>", subtype="html", charset="shift_jis", cte="base64")
        binary = bytes(range(256))
        mail.add_attachment(binary, "application", "pdf", filename="Büro.pdf")
        mail.add_attachment("é\n", filename="a.txt", cte="8bit")
        with self.client() as client:
            client.send_message(mail)
        [got] = self.received()
        self.assertEqual((got["from"], got["to"]), ("shop@x.test", ["ann@x.test", "bob@x.test"]))
        self.assertEqual(got["subject"], mail["Subject"])
        self.assertEqual((got["text"], got["html"]), ("Größe\n.\n..x\n", "<p>日本語</p>\n"))
        self.assertEqual(got["headers"]["from"], "Jörg <shop@x.test>")
        self.assertEqual(got["headers"]["x-tag"], "one, two")
        self.assertIn("multipart/mixed", got["headers"]["content-type"])
        pdf, text = got["attachments"]
        self.assertEqual(pdf, {"filename": "Büro.pdf", "content_type": "application/pdf",
                               "size": 256, "sha256": hashlib.sha256(binary).hexdigest()})
        self.assertEqual((text["filename"], text["text"]), ("a.txt", "é\n"))

    def test_links(self):
        mail = email.message.EmailMessage()
        mail.set_content("See http://a.test/1. Or <http://a.test/2?a=b&amp;c>,\n"
                         "(http://a.test/x_(y)) or „https://a.test/ü“, not https:// alone")
        mail.add_alternative(
            '<meta charset=latin1><style>a {b: url(http://no.test/)}</style>'
            '<A HREF=" http://a.test/3?a&#x3D;ü&amp;b=2&copy=3 ">go</A><a href=http://a.test/1>'
            '<img src="http://no.test/i"></a><a href><!-- http://no.test/c -->'
            "<a href='mailto:a@x.test'></a> http://a.test/4?a&amp;b", subtype="html")
        self.assertEqual(self.decoded(mail.as_string())[0]["links"], [
            "http://a.test/1", "http://a.test/2?a=b&amp;c", "http://a.test/x_(y)",
            "https://a.test/ü", "http://a.test/3?a=ü&b=2&copy=3", "mailto:a@x.test",
            "http://a.test/4?a&b"])

    def test_odd_mail_keeps_its_text(self):
        texts = {
            b"no headers here\r\n": "no headers here\n",
            b"\r\nempty head\r\n": "empty head\n",
            b"Subject: no body\r\n": "",
            b"Content-Type: text/plain; charset=nonsense\r\n\r\n\xc3\xa9\xff\0z\r\n":
                "é\ufffd\ufffdz\n",
            b"Content-Type: multipart/mixed; boundary=b\r\n\r\nno parts\r\n": "no parts\n",
        }
        self.assertEqual([mail["text"] for mail in self.decoded(*texts)], list(texts.values()))

    def test_forwarded_mail_is_an_attachment(self):
        [got] = self.decoded("Content-Type: message/rfc822\n\nSubject: inner\n\nhello\n")
        self.assertEqual((got["subject"], got["text"]), ("", ""))
        self.assertEqual([part["content_type"] for part in got["attachments"]], ["message/rfc822"])

    def test_addresses_in_utf8(self):
        mail = email.message.EmailMessage()
        mail["From"], mail["To"], mail["Subject"] = "jörg@x.test", "zoë@x.test", "Öl"
        with self.client() as client:
            client.send_message(mail)
        [got] = self.received()
        self.assertEqual((got["from"], got["to"], got["subject"]),
                         ("jörg@x.test", ["zoë@x.test"], "Öl"))

    def test_curl_logs_in_in_every_way(self):
        self.workspace.write("mail.txt", "Subject: hi\r\n\r\n.dot\r\n")
        for mechanism in ("PLAIN", "LOGIN"):
            for initial in ("--sasl-ir", "--no-sasl-ir"):
                process = self.workspace.execute([
                    "curl", "-v", f"smtp://127.0.0.1:{self.port}", "-u", "any:thing", initial,
                    "--login-options", f"AUTH={mechanism}", "--mail-from", "a@x.test",
                    "--mail-rcpt", "b@x.test", "-T", "mail.txt"])
                self.assertEqual(process.returncode, 0, process.stderr)
                self.assertIn("< 235", process.stderr)
        self.assertEqual([mail["text"] for mail in self.received()], [".dot\n"] * 4)

    def test_pipelining_reset_and_a_mail_cut_short(self):
        self.assertEqual(
            self.codes("helo a", "DATA", "RCPT TO:<b>", "MAIL FROM:<a>", "RCPT TO:<gone>", "RSET",
                       "mail from: <>", "RCPT TO:b", 'RCPT TO:<"c>"@d>', "DATA", "", "x\n.\ny", ".",
                       "STARTTLS", "MAIL FROM:<a>", "RCPT TO:<b>", "DATA", "cut short"),
            [250, 503, 503, 250, 250, 250, 250, 501, 250, 354, 250, 502, 250, 250, 354])
        self.assertEqual([(mail["from"], mail["to"], mail["text"]) for mail in self.received()],
                         [("", ['"c>"@d'], "x\n.\ny\n")])

    def test_limits(self):
        self.assertEqual(self.codes(f"MAIL FROM:<a> SIZE={LIMIT + 1}"), [552])
        self.assertEqual(
            self.codes("MAIL FROM:<a>", "RCPT TO:<b>", "DATA", "x" * (LIMIT - 1), ".",
                       "MAIL FROM:<a>", f"RCPT TO:<{'b' * 321}>", *["RCPT TO:<b>"] * 1001),
            [250, 250, 354, 552, 250, 501, *[250] * 1000, 452])
        self.assertEqual(self.codes("x" * 12288), [500])
        self.assertEqual([(mail.get("to"), "8 MiB" in mail["refused"]) for mail in self.received()],
                         [(None, True), (["b"], True)])
        self.assertIn("552 The mail is larger", Path(self.handle["log"]).read_text())

    def test_64_clients_at_once_and_no_more(self):
        with contextlib.ExitStack() as stack, ThreadPoolExecutor(8) as pool:
            clients = [stack.enter_context(self.client()) for _ in range(64)]
            with self.assertRaisesRegex(smtplib.SMTPConnectError, "421.*at most 64"):
                self.client()
            list(pool.map(lambda n: clients[n].sendmail("a", "b", f"Subject: {n}\n\n"), range(64)))
        self.assertEqual(sorted(int(mail["subject"]) for mail in self.received()), list(range(64)))

    def test_a_bad_or_busy_port_is_named(self):
        for port, says in ((self.port, f"cannot listen on port {self.port}"), (65536, "'port'"),
                           ("smtp", "not a whole number")):
            self.workspace.write("t.yaml", f"scenes: {{t: {{mailbox: {{as: m, port: {port}}}}}}}")
            process = self.workspace.insdog("run", "t.yaml")
            self.assertNotEqual(process.returncode, 0)
            self.assertIn(says, process.stdout + process.stderr)


if __name__ == "__main__":
    unittest.main()
