"""What the tests of the act `http` share: a workspace, a server, and ways to run steps."""

import json
import unittest

import yaml

from support.program import Workspace
from support.web_server import WebServer


class HttpCase(unittest.TestCase):
    """In a step, `${base}` is the URL of `self.server`."""

    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.server = self.start_server()
        self.routes = self.server.routes
        self.received = self.server.received

    def start_server(self, **options):
        server = WebServer(**options)
        self.addCleanup(server.close)
        return server

    def write_scenario(self, scenes, variables=None, **keys):
        variables = {"base": self.server.url, **(variables or {})}
        scenario = {"vars": variables, **keys, "scenes": scenes}
        self.workspace.write("s.yaml", yaml.safe_dump(scenario, sort_keys=False))

    def run_scenario(self, *options, status=0, env=None):
        """Returns the report's results. `self.shown` becomes the console and the report as text."""
        process, report = self.workspace.run_with_report("run", "s.yaml", *options, env=env)
        self.console = process.stdout + process.stderr
        self.assertEqual(process.returncode, status, self.console)
        self.shown = self.console + json.dumps(report)
        return report and report["results"]

    def passes(self, *steps, options=(), env=None, **keys):
        """Runs the steps as one scene."""
        self.write_scenario({"test": {"steps": list(steps)}}, **keys)
        self.run_scenario(*options, env=env)

    def sends(self, *requests, **keys):
        """Runs a step with each of these options of `http`; returns what the server received."""
        self.received.clear()
        self.passes(*({"http": request} for request in requests), **keys)
        return self.received

    def each_ends(self, *cases, **keys):
        """Runs each (step, reason) as a scene that fails for that reason, or passes for None."""
        self.write_scenario({f"case{i}": step for i, (step, _) in enumerate(cases)}, **keys)
        results = self.run_scenario(status=1)
        self.assertEqual(len(results), len(cases))
        for (step, reason), result in zip(cases, results):
            with self.subTest(str(step)[:200]):
                self.assertEqual(result["status"], "failed" if reason else "passed", result)
                if reason:
                    self.assertIn(reason, result["reason"])
        return results

    def refuses(self, *cases, **keys):
        """Each (options, reason) fails before anything is sent. The URL defaults to the server."""
        self.each_ends(*(({"http": {"url": "${base}", **options}}, reason)
                         for options, reason in cases), **keys)
        self.assertEqual(self.received, [])
