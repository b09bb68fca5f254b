"""Builds a clone once, installs it both ways, deletes the rest, and uses what is left."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from support.program import ROOT, Workspace
from support.web_server import WebServer, reply

WORK = Path()  # set by setUpModule
PLUGIN_PROJECT = """
cmake_minimum_required(VERSION 3.18)
project(mine C)
find_package(insdog 0.1 REQUIRED)
insdog_add_plugin(waiting waiting.c)
add_custom_target(check ALL
  COMMAND insdog::insdog run ${CMAKE_SOURCE_DIR}/s.yaml --plugin-dir ${CMAKE_BINARY_DIR})
add_dependencies(check waiting)
"""


def call(*command, cwd=None):
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    done = subprocess.run(command, cwd=cwd or WORK, env=env, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}"
    return done.stdout


def clone_working_tree():
    """Commits the files as they are now, less the ignored ones, and clones that."""
    call("git", "init", "--bare", "origin.git")
    git = ["git", f"--git-dir={WORK}/origin.git", f"--work-tree={ROOT}", "-c", "user.name=test",
           "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    call(*git, "add", "--all", cwd=ROOT)
    call(*git, "commit", "--no-verify", "--message", "The working tree", cwd=ROOT)
    call("git", "clone", (WORK / "origin.git").as_uri(), "source")


def setUpModule():
    global WORK
    WORK = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory())).resolve()
    clone_working_tree()
    shutil.rmtree(WORK / "source/tests")
    # No optimisation, for speed. The libdir is one that the program would not look in.
    call("cmake", "-S", "source", "-B", "build", "-DBUILD_TESTING=OFF", "-DCMAKE_BUILD_TYPE=None",
         "-DCMAKE_C_FLAGS=-g1", "-DCMAKE_INSTALL_LIBDIR=lib64")
    call("cmake", "--build", "build", "--parallel", str(os.cpu_count()))
    call("cmake", "--install", "build", "--prefix", WORK / "first")
    call("cpack", cwd=WORK / "build")
    (package,) = (WORK / "build").glob("insdog_*.deb")
    package.rename(WORK / "insdog.deb")
    (WORK / "build/CMakeCache.txt").rename(WORK / "CMakeCache.txt")
    for folder in "origin.git", "source", "build":
        shutil.rmtree(WORK / folder)
    (WORK / "first").rename(WORK / "moved here")
    call("dpkg-deb", "-x", "insdog.deb", "unpacked")


class Installed:
    """The checks that hold however it was installed."""

    def setUp(self):
        self.prefix = WORK / self.PREFIX
        self.space = self.enterContext(Workspace())
        self.space.env.update(PATH=f"{self.prefix}/bin:{os.environ['PATH']}",
                              PKG_CONFIG_PATH=f"{self.prefix}/share/pkgconfig",
                              CMAKE_PREFIX_PATH=str(self.prefix), INSDOG_PLUGIN_PATH="")

    def succeed(self, script):
        done = self.space.shell(script)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def write_plugin(self):
        shutil.copy(ROOT / "plugins/example/example.c", self.space.path / "waiting.c")
        self.space.write("five", "12345")
        self.space.write("s.yaml", "plugins: [waiting]\n"
                                   "scenes: {waits: {wait_for_file: five, expect: {size: 5}}}")

    def test_init_and_run(self):
        self.assertRegex(self.succeed("insdog init && insdog run"), r"Tests: +\d+ passed")

    def test_an_http_step(self):
        server = WebServer()
        self.addCleanup(server.close)
        server.routes["/tea"] = reply(body=b"green")
        self.space.write("s.yaml", "scenes: {get: {http: '%s/tea', expect: {body: green}}}"
                         % server.url)
        self.succeed("insdog run s.yaml")
        self.assertEqual([request.target for request in server.received], ["/tea"])

    def test_through_a_link_it_finds_every_plugin_and_library(self):
        (self.space.path / "link").symlink_to(self.prefix / "bin/insdog")
        self.space.write("s.yaml", "include: [std:postgres, std:browser]\nscenes: {a: {}}")
        listing = self.succeed("./link check s.yaml && ./link plugins --format json")
        for name in "http", "sql", "browser":
            self.assertIn(f"{self.prefix}/lib/insdog/plugins/{name}.so", listing)

    def test_a_plugin_built_with_cmake(self):
        self.write_plugin()
        self.space.write("CMakeLists.txt", PLUGIN_PROJECT)
        self.assertRegex(self.succeed("cmake -B b && cmake --build b"), r"Tests: +1 passed")

    def test_a_plugin_built_with_pkg_config(self):
        self.write_plugin()
        self.succeed("pkg-config --cflags insdog | xargs cc -shared -fPIC -o waiting.so waiting.c"
                     " && insdog run s.yaml --plugin-dir ."
                     " && pkg-config --variable=plugindir insdog | xargs -I{} test -f {}/http.so")

    def test_the_libraries_keep_their_modes(self):
        def executables(folder):
            return {path.name: path.stat().st_mode & 0o100 for path in folder.iterdir()}
        self.assertEqual(executables(self.prefix / "share/insdog/std"),
                         executables(ROOT / "scenes/std"))

    def test_man_page_completion_and_schema(self):
        self.assertIn("--fail-fast", self.succeed("env -u MANPATH man insdog"))
        for installed, source in [
                ("insdog/insdog.schema.json", "docs/insdog.schema.json"),
                ("bash-completion/completions/insdog", "engine/packaging/completion.bash"),
                (f"zsh/{self.ZSH_FOLDER}/_insdog", "engine/packaging/completion.zsh")]:
            self.assertEqual((self.prefix / "share" / installed).read_bytes(),
                             (ROOT / source).read_bytes())

    def test_no_file_names_where_it_was_built_or_first_installed(self):
        self.assertEqual([path for path in self.prefix.rglob("*")
                          if path.is_file() and bytes(WORK) in path.read_bytes()], [])


class FromClone(Installed, unittest.TestCase):
    PREFIX = "moved here"
    ZSH_FOLDER = "site-functions"

    def test_the_build_looked_for_no_test_dependency(self):
        self.assertNotRegex((WORK / "CMakeCache.txt").read_text(), r"(?im)^\w*(python|cmocka)")


class FromPackage(Installed, unittest.TestCase):
    PREFIX = "unpacked/usr"
    ZSH_FOLDER = "vendor-completions"

    def test_it_depends_on_the_owner_of_every_library_that_it_links(self):
        programs = [self.prefix / "bin/insdog", *self.prefix.rglob("*.so")]
        needed = set(re.findall(r"NEEDED +(\S+)", call("objdump", "-p", *programs)))
        self.assertIn("libcurl.so.4", needed)
        depends = re.findall(r"(?:^|, )([^ ,\n]+)", call("dpkg-deb", "-f", "insdog.deb", "Depends"))
        files = {Path(path).name for path in call("dpkg-query", "-L", *depends).splitlines()}
        self.assertLessEqual(needed, files)

    def test_the_browser_and_the_database_are_only_suggested(self):
        self.assertEqual(call("dpkg-deb", "-f", "insdog.deb", "Suggests"),
                         "chromium-driver, postgresql, libmariadb3, mariadb-server\n")

    def test_root_owns_all_and_only_root_may_write(self):
        for line in call("dpkg-deb", "-c", "insdog.deb").splitlines():
            self.assertRegex(line, r"^[d-]rw.r-.r-. root/root ")


if __name__ == "__main__":
    unittest.main()
