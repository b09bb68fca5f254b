description: >
  Configures the CMake project in project/, imports its tests and runs them.
  Add `-v` to see the imported scenario and its run.
vars:
  build: work/.build # hidden, so that `insdog run` on this folder does not find the import too

# In these scripts, /proc/$PPID/exe is the insdog that runs them.
scenes:
  configure:
    helper: true
    run: [cmake, -S, project, -B, "${build}"]
  import_tests:
    depends_on: configure
    run: |
      "/proc/$PPID/exe" import ctest "$build" -o "$build/tests.yaml"
      cat "$build/tests.yaml"
    expect: {stderr: {contains: imported 5 tests}}
  imported_tests_pass:
    when: import_tests
    run: '"/proc/$PPID/exe" run "$build/tests.yaml" -j 2 --state-dir "$build/.insdog"'
    expect: {stdout: {matches: 'passed .* apple_comes_first'}}
