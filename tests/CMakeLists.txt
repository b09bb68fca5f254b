# Every test is found by its file's name, so adding a file adds a test.

pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(CMOCKA_FOUND)
  file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
  file(GLOB unit_support CONFIGURE_DEPENDS unit/support_*.c)

  add_library(unit_libraries INTERFACE)
  target_link_libraries(unit_libraries INTERFACE insdog_report PkgConfig::CMOCKA)
  set(unit_base unit_libraries)
  if(unit_support)
    add_library(unit_support STATIC ${unit_support})
    target_link_libraries(unit_support PUBLIC unit_libraries)
    set(unit_base unit_support)
  endif()

  foreach(source IN LISTS unit_tests)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ${unit_base})
    add_test(NAME unit/${name} COMMAND ${name})
    set_tests_properties(unit/${name} PROPERTIES TIMEOUT 300)
  endforeach()
  target_sources(test_bisect_search PRIVATE ${PROJECT_SOURCE_DIR}/engine/cli/bisect/search.c)
else()
  message(STATUS "cmocka was not found, so the unit tests are left out")
endif()

set(INSDOG_TEST_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python that has PyYAML")

# Adds a test that runs Python with the remaining arguments, against the program in $INSDOG.
function(add_program_test name)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E env INSDOG=$<TARGET_FILE:insdog>
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests ${INSDOG_TEST_PYTHON} ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB case_files CONFIGURE_DEPENDS cases/*.yaml)
foreach(path IN LISTS case_files)
  get_filename_component(name ${path} NAME_WE)
  add_program_test(cases/${name} ${CMAKE_CURRENT_SOURCE_DIR}/cases/check ${path})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(path IN LISTS scripts)
  string(REGEX REPLACE "\\.py$" "" name ${path})
  add_program_test(${name} ${CMAKE_CURRENT_SOURCE_DIR}/${path})
endforeach()

# CTest starts the costliest tests first, so that no slow one is left to run alone at the end. The
# costs are rough seconds on a busy machine.
set_tests_properties(install/test_install property/test_spellings PROPERTIES COST 120)
set_tests_properties(browser/test_actions bench/test_bench samples/test_samples sql/test_cluster
  PROPERTIES COST 50)
set_tests_properties(sql/test_postgres browser/test_fidelity ctest/test_import
  ctest/test_differential property/test_histories property/test_kills property/test_schedules
  PROPERTIES COST 30)
set_tests_properties(browser/test_sample browser/test_leaks browser/test_sessions boost/test_boost
  sql/test_sqlite reports/test_html samples/test_radicale http/test_responses browser/test_effects
  PROPERTIES COST 20)

option(INSDOG_TEST_WORDPRESS "Add the test of the WordPress sample" OFF)
if(INSDOG_TEST_WORDPRESS)
  add_program_test(samples/wordpress ${CMAKE_CURRENT_SOURCE_DIR}/samples/wordpress.py)
  set_tests_properties(samples/wordpress PROPERTIES COST 50)
endif()

option(INSDOG_TEST_SLURM "Add the test that starts a one-node Slurm" OFF)
if(INSDOG_TEST_SLURM)
  add_program_test(slurm/job_array ${CMAKE_CURRENT_SOURCE_DIR}/slurm/job_array.py)
endif()

add_subdirectory(plugins)
add_subdirectory(bench)
add_subdirectory(fuzz)
