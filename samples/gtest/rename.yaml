description: >
  Builds a copy of the GoogleTest project in project/, renames one of its tests and builds again.
  `insdog ctest` finds the new name, and an import from before refuses to run.
  Add `-v` to see each run.
vars:
  build: work/.build # hidden, so that `insdog run` on this folder does not find the import too

# In these scripts, /proc/$PPID/exe is the insdog that runs them.
scenes:
  build_project:
    helper: true
    timeout: 5m
    run: |
      set -e
      mkdir -p work/source
      cp project/* work/source
      cmake -S work/source -B "$build"
      cmake --build "$build"
  runs_the_discovered_tests:
    depends_on: build_project
    env: &own_store {INSDOG_STATE_DIR: "${build}/.insdog"}
    run: '"/proc/$PPID/exe" ctest --test-dir "$build" --output-on-failure'
    expect: {stdout: {matches: '(?s)passed .* Leap\.Centuries.*Tests: +2 passed'}}
  import_passes:
    depends_on: runs_the_discovered_tests
    env: *own_store
    run: |
      "/proc/$PPID/exe" import ctest "$build" -o "$build/tests.yaml" &&
        "/proc/$PPID/exe" run "$build/tests.yaml"
    expect: {stdout: {matches: 'Tests: +2 passed'}}

  # The import still asks for Leap.Centuries, and GoogleTest exits with 0 when no test matches.
  rename_a_test:
    depends_on: import_passes
    timeout: 5m
    run: |
      sed -i s/Centuries/EveryFourthCentury/ work/source/leap_test.cpp &&
        cmake --build "$build"
  finds_the_new_name:
    when: rename_a_test
    env: *own_store
    run: '"/proc/$PPID/exe" ctest --test-dir "$build" --output-on-failure'
    expect: {stdout: {matches: '(?s)passed .* Leap\.EveryFourthCentury.*Tests: +2 passed'}}
  old_import_refuses_to_run:
    when: rename_a_test
    env: *own_store
    run: '"/proc/$PPID/exe" run "$build/tests.yaml"'
    expect: {exit: 2, stderr: {contains: changed}}
