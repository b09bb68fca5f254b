"""Certificates are verified, and no step's trust outlasts it."""

import unittest

from http_case import HttpCase
from support.web_server import make_certificate, redirect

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

    def test_a_client_certificate_is_for_one_step_and_one_origin(self):
        authority, _ = make_certificate(self.workspace.path, "ann")
        self.workspace.shell("cat ann.key ann.pem > both.pem; "
                             "openssl pkey -in ann.key -aes128 -passout pass:hidden -out locked")
        strict = self.start_server(certificate=self.certificate, client_authority=authority)
        self.routes["/"] = redirect(strict.url)
        ann = {"insecure": True, "cert_file": "ann.pem"}
        refused, unusable = f"GET {strict.url}/: ", "key"
        self.each_ends((get(strict, **ann, key_file="ann.key"), None),
                       (get(strict, insecure=True), refused),
                       (get(strict, **ann, key_file="wrong.key"), unusable),
                       (get(strict, insecure=True, cert_file="both.pem"), None),
                       (get(strict, **ann, key_file="locked", key_password="hidden"), None),
                       (get(strict, **ann, key_file="locked", key_password="other"), unusable),
                       (get(strict, **ann, key_file="locked"), unusable),
                       (get(self.server, **ann, key_file="ann.key"), refused),
                       (get(strict, key_file="ann.key"), "need a 'cert_file'"))
        self.assertEqual(len(strict.received), 3)
        self.assertNotIn("hidden", self.shown)

    def test_a_failure_names_what_the_client_certificate_lacks(self):
        authority, _ = make_certificate(self.workspace.path, "ann")
        self.workspace.shell("openssl pkey -in ann.key -aes128 -passout pass:hidden -out locked")
        strict = self.start_server(certificate=self.certificate, client_authority=authority)
        ann = {"insecure": True, "cert_file": "ann.pem"}
        self.each_ends((get(strict, insecure=True), "asked for a client certificate"),
                       (get(strict, **ann), "name it in 'key_file'"),
                       (get(strict, **ann, key_file="locked"), "give its 'key_password'"),
                       (get(strict, **ann, key_file="locked", key_password="x"), "is wrong"))

    def test_a_bundle_and_bad_files(self):
        self.workspace.shell("cat wrong.pem right.pem > both.pem; : > empty.pem")
        self.each_ends((get(self.secure, ca_file="both.pem"), None),
                       (get(self.secure, ca_file="none.pem"), "cannot read 'none.pem'"),
                       (get(self.secure, ca_file="empty.pem"), "is empty"),
                       (get(self.secure, ca_file="s.yaml"), "'ca_file' takes a PEM file"))


if __name__ == "__main__":
    unittest.main()
