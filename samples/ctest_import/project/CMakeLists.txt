cmake_minimum_required(VERSION 3.18)
project(word_list LANGUAGES NONE)
enable_testing()

set(words ${CMAKE_CURRENT_SOURCE_DIR}/words.txt)

add_test(NAME sort_words COMMAND sort -u -o sorted.txt ${words})
set_tests_properties(sort_words PROPERTIES FIXTURES_SETUP Sorted ENVIRONMENT LC_ALL=C)

add_test(NAME remove_sorted COMMAND ${CMAKE_COMMAND} -E rm -f sorted.txt)
set_tests_properties(remove_sorted PROPERTIES FIXTURES_CLEANUP Sorted)

add_test(NAME apple_comes_first COMMAND cat sorted.txt)
set_tests_properties(apple_comes_first PROPERTIES
  FIXTURES_REQUIRED Sorted PASS_REGULAR_EXPRESSION "^apple\n")

add_test(NAME source_is_not_sorted COMMAND sort -c ${words})
set_tests_properties(source_is_not_sorted PROPERTIES WILL_FAIL ON LABELS source)

add_test(NAME spelling COMMAND sh -c
  "test -r /usr/share/dict/words || exit 77; ! grep -vxFf /usr/share/dict/words sorted.txt")
set_tests_properties(spelling PROPERTIES FIXTURES_REQUIRED Sorted SKIP_RETURN_CODE 77 TIMEOUT 20)
