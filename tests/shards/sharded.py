"""What the tests of shards share."""

import json
import unittest

from support.program import Workspace

SCHEDULERS = ("SLURM_", "CI_NODE_", "BUILDKITE_", "CIRCLE_")


class ShardTest(unittest.TestCase):
    def setUp(self):
        self.workspace = self.enterContext(Workspace())
        self.workspace.env = {name: value for name, value in self.workspace.env.items()
                              if not name.startswith(SCHEDULERS)}
        self.insdog = self.workspace.insdog

    def write(self, scenes, name="s.yaml", **keys):
        """`scenes` is a mapping, or the names of scenes that do nothing."""
        if not isinstance(scenes, dict):
            scenes = {scene: {} for scene in scenes}
        self.workspace.write(name, json.dumps({**keys, "scenes": scenes}))

    def assert_refused(self, process, message):
        self.assertEqual(process.returncode, 2, process.stderr)
        self.assertIn(message, process.stderr)
