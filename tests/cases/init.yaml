the example passes as it is and leaves nothing behind:
  runs:
    - {args: init, says: [scenarios/example.yaml, insdog run, insdog plan]}
    - {args: check, hides: [warning]}
    - args: run
      before: mkdir scratch
      environment: {TMPDIR: ../scratch}
      status: {workspace: passed, write_greeting: passed, greeting_is_stored: passed,
               remove_workspace: passed}
      after: test -z "$(ls -A scratch)" && test "$(ls -A scenarios)" = example.yaml
    - {args: run --var visitor=you, status: {greeting_is_stored: passed}}

nothing is overwritten:
  files: {scenarios/example.yaml: mine}
  runs:
    - {args: init, exit: 2, stderr: [already exists], after: grep -qx mine scenarios/example.yaml}
    - args: init link.yaml
      before: ln -s target link.yaml
      exit: 2
      stderr: [already exists]
      after: test ! -e target

scenario files in the current folder stay in sight:
  scenes: {mine: }
  runs:
    - {args: init, after: test -f example.yaml && test ! -e scenarios}
    - {args: run, status: {mine: passed, write_greeting: passed}}

a broken scenario file stays in sight too:
  files: {mine.yaml: "scenes: [\n"}
  args: init
  after: test -f example.yaml && test ! -e scenarios

other YAML does not move the example:
  files: {compose.yaml: "services: {}\n"}
  args: init
  after: test -f scenarios/example.yaml

a path is a file or a folder:
  runs:
    - {args: init a/b/smoke.yml, says: [a/b/smoke.yml], after: test -f a/b/smoke.yml}
    - {args: init "my tests", says: ["'my tests/example.yaml'"]}
    - {args: run "my tests", status: {write_greeting: passed}}

a bad path is refused:
  files: {plain: text}
  runs:
    - {args: init plain, exit: 2, stderr: [plain], after: grep -qx text plain}
    - {args: init a.yaml b.yaml, exit: 2, stderr: [one path], after: test ! -e a.yaml}
