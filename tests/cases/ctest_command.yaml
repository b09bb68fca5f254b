options choose tests in each spelling:
  files:
    CTestTestfile.cmake: |
      foreach(name a1 b2 d)
        add_test(${name} sh -c "echo ${name} >> \"$TRACE\"")
      endforeach()
      set_tests_properties(a1 PROPERTIES LABELS "red;blue")
      set_tests_properties(b2 PROPERTIES LABELS red)
    numbers.txt: "0,0,0,3,1\n"
  runs:
    - {args: ctest -Rb -j4, trace: b2}
    - {args: ctest -j 2 --tests-regex '\d', trace: d}
    - {args: ctest -j --label-regex red -L blue, trace: a1}
    - {args: ctest -LE red -LE blue --progress --output-on-failure, trace: b2 d}
    - {args: "ctest -I 2,,1", trace: b2 d}
    - {args: ctest -I numbers.txt, trace: a1 d}
    - {args: ctest -N -R d, trace: "", says: "Test #3: d"}

fixtures are added unless an option excludes them:
  files:
    CTestTestfile.cmake: |
      foreach(name down use up)
        add_test(${name} sh -c "echo ${name} >> \"$TRACE\"")
      endforeach()
      set_tests_properties(up PROPERTIES FIXTURES_SETUP F)
      set_tests_properties(use PROPERTIES FIXTURES_REQUIRED F)
      set_tests_properties(down PROPERTIES FIXTURES_CLEANUP F)
  runs:
    - {args: ctest -R use, trace: up use down}
    - {args: ctest -R use -FS F, trace: use down}
    - {args: ctest -R use -FC F, trace: up use}
    - {args: ctest -R use -FA F, trace: use}

repeat tries a test again, and its last try decides:
  files:
    CTestTestfile.cmake: |
      add_test(good sh -c "echo good >> \"$TRACE\"")
      add_test(worsens sh -c "echo worsens >> \"$TRACE\"; mkdir once")
      add_test(mends sh -c "echo mends >> \"$TRACE\"; ! mkdir twice")
      add_test(slow sh -c "echo slow >> \"$TRACE\"; mkdir slept && sleep 30; exit 1")
  runs:
    - {args: "ctest -R 'good|worsens' --repeat until-fail:3", exit: 8, trace: good good good worsens worsens}
    - {args: "ctest -R 'good|mends' --repeat until-pass:3", trace: good mends mends}
    - {args: "ctest -R slow --timeout 1 --repeat after-timeout:5", exit: 8, trace: slow slow}
    - {args: ctest --repeat 3, exit: 2, stderr: "until-fail:N"}

rerun-failed shares its log with CTest:
  files:
    b/CTestTestfile.cmake: |
      add_test(good sh -c "echo good >> \"$TRACE\"")
      add_test(bad.one sh -c "echo bad >> \"$TRACE\"; exit 1")
      add_test(last sh -c "echo last >> \"$TRACE\"")
  runs:
    - {args: ctest --test-dir b --rerun-failed, exit: 8, trace: good bad last}
    - args: ctest --test-dir b -E good --stop-on-failure --output-junit out.xml
      exit: 8
      trace: bad
      says: insdog ctest -R '^bad\.one$' --test-dir b
    - args: ctest --test-dir b --rerun-failed
      before: grep -q bad.one b/out.xml && grep -qx 2:bad.one b/Testing/Temporary/LastTestsFailed.log
      exit: 8
      trace: bad

no test is an error only if asked:
  files:
    CTestTestfile.cmake: |
      add_test(off /bin/false)
      add_test(skips /bin/false)
      set_tests_properties(off PROPERTIES DISABLED ON)
      set_tests_properties(skips PROPERTIES SKIP_RETURN_CODE 1)
  runs:
    - {args: ctest -R absent, stderr: no tests were found}
    - {args: ctest -R absent --no-tests=error, exit: 8}
    - {args: ctest -R off --no-tests=error, exit: 8}
    - {args: ctest -R skips --no-tests=error}

CTestCustom ignores tests, and its commands run once around the others:
  files:
    note: 'echo "$1" >> "$TRACE"'
    CTestTestfile.cmake: |
      add_test(ignored sh note ignored)
      add_test(good sh note good)
      add_test(bad /bin/false)
    CTestCustom.cmake: |
      set(CTEST_CUSTOM_TESTS_IGNORE ignored)
      set(CTEST_CUSTOM_PRE_TEST "sh note 'pre>1'" "test ! -e stop")
      set(CTEST_CUSTOM_POST_TEST "sh note post" "test ! -e spoil")
  runs:
    - {args: ctest -E bad, trace: pre>1 good post}
    - {args: ctest -R bad, exit: 8, trace: pre>1 post}
    - {args: ctest -E bad, before: touch spoil, exit: 8, trace: pre>1 good post, stderr: CTEST_CUSTOM_POST_TEST}
    - {args: ctest, before: touch stop, exit: 8, trace: pre>1, stderr: CTEST_CUSTOM_PRE_TEST}

an option of CTest that a command lacks is explained:
  files: {CTestTestfile.cmake: "add_test(a /bin/true)\n"}
  runs:
    - {args: run -L red, exit: 2, stderr: use --tag}
    - {args: run --stop-on-failure, exit: 2, stderr: use --fail-fast}
    - {args: "run --repeat until-pass:2", exit: 2, stderr: "'insdog ctest' takes it"}
an import runs CTestCustom's commands around its tests, and not while it is made:
  files:
    CTestTestfile.cmake: |
      add_test(kept sh -c "echo kept >> \"$TRACE\"")
      add_test(ignored /bin/false)
    CTestCustom.cmake: |
      set(CTEST_CUSTOM_TESTS_IGNORE ignored)
      set(CTEST_CUSTOM_PRE_TEST "sh note.sh pre")
      set(CTEST_CUSTOM_POST_TEST "sh note.sh post")
    note.sh: echo "$1" >> "$TRACE"
  runs:
    - {args: import ctest . -o tests.yaml, trace: ""}
    - {args: run tests.yaml, trace: pre kept post}

the real ctest takes over a command line that is not served:
  files:
    CTestTestfile.cmake: |
      add_test(good sh -c "echo good >> \"$TRACE\"")
      add_test(bad /bin/false)
  runs:
    - {args: ctest -O out.txt, exit: 8, trace: good, stderr: "handing over to"}
    - {args: ctest -R good stray, before: grep -q '50% tests passed' out.txt, trace: good, says: 100% tests passed}
    - {args: ctest -R good --timeout 9s, trace: good, says: 100% tests passed}
    - {args: ctest --version, trace: "", says: ctest version}
    - {args: ctest --test-timeout 5 ., exit: 8, trace: good, says: insdog ctest -R}

the real ctest takes over a project before its commands have run:
  files:
    note: 'echo "$1" >> "$TRACE"'
    CTestTestfile.cmake: |
      add_test(gpu sh note gpu)
      set_tests_properties(gpu PROPERTIES RESOURCE_GROUPS gpus:1)
    custom: |
      set(CTEST_CUSTOM_PRE_TEST "sh note pre")
      set(CTEST_CUSTOM_POST_TEST "sh note post")
  runs:
    - {args: ctest, trace: gpu, stderr: RESOURCE_GROUPS}
    - {args: ctest, before: mv custom CTestCustom.cmake, trace: pre gpu post, stderr: RESOURCE_GROUPS}
