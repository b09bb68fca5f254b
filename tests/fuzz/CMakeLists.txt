# Each fuzz_NAME.c is a target. An ordinary build replays inputs/NAME/ through it as a test.

option(INSDOG_FUZZ "Link the fuzz targets with libFuzzer, as tests/fuzz/run does" OFF)

file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
file(GLOB support CONFIGURE_DEPENDS support_*.c)
add_library(fuzz_support STATIC ${support})
target_link_libraries(fuzz_support PUBLIC insdog_run)
add_library(fuzz_replay OBJECT replay.c)
target_link_libraries(fuzz_replay PRIVATE fuzz_support)

foreach(source IN LISTS targets)
  get_filename_component(program ${source} NAME_WE)
  string(REPLACE fuzz_ "" name ${program})
  add_executable(${program} ${source})
  target_link_libraries(${program} PRIVATE fuzz_support)
  # See support_suite.c.
  target_link_options(${program} PRIVATE LINKER:--wrap=file_read,--wrap=glob,-u,__wrap_file_read)
  if(INSDOG_FUZZ)
    target_link_options(${program} PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(${program} PRIVATE fuzz_replay)
  endif()
  file(GLOB inputs CONFIGURE_DEPENDS inputs/${name}/*)
  add_test(NAME fuzz/${name} COMMAND ${program} ${inputs})
  set_tests_properties(fuzz/${name} PROPERTIES TIMEOUT 300)
endforeach()
target_sources(fuzz_smtp PRIVATE ${PROJECT_SOURCE_DIR}/plugins/mailbox/server/smtp.c)
target_sources(fuzz_event_stream PRIVATE ${PROJECT_SOURCE_DIR}/plugins/connect/server/event_reader.c)
