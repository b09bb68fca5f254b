"""tests/check_includes, on made-up trees."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

ALLOWED = [
    ("engine/run/acts/a.c", "scenario/model/model.h"),
    ("engine/run/acts/a.c", "plan/plan.h"),
    ("engine/plan/emit/a.c", "plan/graph/a.h"),
    ("engine/report/html/a.c", "report/files/a.h"),
    ("engine/base/a.c", "plugins/shared/base64.h"),
    ("plugins/http/a.c", "../shared/base64.h"),
]
REFUSED = [
    ("engine/plan/graph/a.c", "run/run.h", "later layer"),
    ("engine/run/a.c", "plan/graph/a.h", "closed to run"),
    ("engine/plan/a.c", "scenario/load/load.h", "closed to plan"),
    ("engine/cli/a.c", "run/new_room/a.h", "closed to cli"),
    ("engine/scenario/model/a.h", "scenario/load/a.h", "later room"),
    ("engine/cli/help/a.c", "cli/commands/a.h", "later room"),
    ("engine/run/closing/a.c", "run/scene/a.h", "later room"),
    ("engine/run/acts/a.c", "run/run.h", "later room"),
    ("engine/run/new_room/a.c", "run/core/a.h", "no place"),
    ("engine/run/acts/a.c", "../run.h", "from engine/"),
    ("engine/run/a.c", "plugins/shared/base64.h", "no other tree"),
    ("engine/base/a.c", "plugins/shared/growing_text.h", "no other tree"),
    ("plugins/http/a.c", "base/buffer.h", "only itself"),
    ("scenes/a.c", "../engine/base/buffer.h", "only itself"),
]


def check(*includes):
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "engine").mkdir()
        shutil.copy(ROOT / "engine/CMakeLists.txt", root / "engine")
        for source, included in includes:
            (root / source).parent.mkdir(parents=True, exist_ok=True)
            (root / source).write_text(f'#include <stdio.h>\n#include "{included}"\n')
        return subprocess.run([sys.executable, ROOT / "tests/check_includes", root],
                              capture_output=True, text=True)


class CheckIncludes(unittest.TestCase):
    def test_allowed_includes_pass(self):
        for source, included in ALLOWED:
            with self.subTest(source=source, included=included):
                result = check((source, included))
                self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_each_rule_refuses_with_the_place_and_the_reason(self):
        for source, included, reason in REFUSED:
            with self.subTest(source=source, included=included):
                result = check((source, included))
                self.assertEqual(result.returncode, 1)
                self.assertIn(f"{source}:2: error: may not include {included}", result.stderr)
                self.assertIn(reason, result.stderr)

    def test_a_cycle_may_have_ten_modules_and_no_more(self):
        for size, status in (10, 0), (11, 1):
            result = check(*[(f"engine/base/m{i}.c", f"base/m{(i + 1) % size}.h")
                             for i in range(size)])
            self.assertEqual(result.returncode, status, result.stderr)


if __name__ == "__main__":
    unittest.main()
