"""Certificates are verified, and no step's trust outlasts it."""

import unittest

from http_case import HttpCase
from support.web_server import make_certificate

UNTRUSTED = "name its certificate in 'ca_file'"


def get(server, **options):
    return {"http": {"url": server.url, **options}, "expect": {"body": "ok"}}


class Tls(HttpCase):
    def setUp(self):
        super().setUp()
        self.certificate = make_certificate(self.workspace.path, "right")
        make_certificate(self.workspace.path, "wrong")
        self.secure = self.start_server(certificate=self.certificate)

    def test_trust_is_for_one_step_though_connections_are_kept(self):
        self.each_ends((get(self.secure), UNTRUSTED),
                       (get(self.secure, ca_file="right.pem"), None),
                       (get(self.secure), UNTRUSTED),
                       (get(self.secure, ca_file="wrong.pem"), UNTRUSTED),
                       (get(self.secure, insecure=True), None),
                       (get(self.secure, insecure=False), UNTRUSTED),
                       (get(self.secure, ca_file="right.pem"), None))
        first, insecure, again = [r.connection for r in self.secure.received]
        self.assertEqual(first, again)
        self.assertNotEqual(first, insecure)

    def test_a_rewritten_ca_file_counts(self):
        self.each_ends((get(self.secure, ca_file="right.pem"), None),
                       ({"run": "cp wrong.pem right.pem"}, None),
                       (get(self.secure, ca_file="right.pem"), UNTRUSTED))

    def test_the_name_must_match(self):
        misnamed = self.start_server(host="127.0.0.2", certificate=self.certificate)
        self.each_ends((get(misnamed, insecure=True), None),
                       (get(misnamed, ca_file="right.pem"), "127.0.0.2'"))

    def test_a_bundle_and_bad_files(self):
        self.workspace.shell("cat wrong.pem right.pem > both.pem; : > empty.pem")
        self.each_ends((get(self.secure, ca_file="both.pem"), None),
                       (get(self.secure, ca_file="none.pem"), "cannot read 'none.pem'"),
                       (get(self.secure, ca_file="empty.pem"), "is empty"),
                       (get(self.secure, ca_file="s.yaml"), "'ca_file' takes a PEM file"))


if __name__ == "__main__":
    unittest.main()
