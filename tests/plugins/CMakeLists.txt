# Each C file is a plugin, and each YAML file holds whole-program cases that find these by name.

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_plugin(${name} tests/plugins ${source})
  target_link_libraries(plugin_${name} PRIVATE ${CMAKE_DL_LIBS})
endforeach()

# Each includes the header beside it, which is a released version of the ABI and never changes.
add_plugin(abi_v1 tests/plugins abi_v1/every_function.c)
add_plugin(abi_v2 tests/plugins abi_v2/every_function.c)

file(GLOB case_files CONFIGURE_DEPENDS *.yaml)
foreach(path IN LISTS case_files)
  get_filename_component(name ${path} NAME_WE)
  add_program_test(plugins/${name} ${PROJECT_SOURCE_DIR}/tests/cases/check ${path})
  set_tests_properties(plugins/${name} PROPERTIES
    ENVIRONMENT INSDOG_PLUGIN_PATH=${CMAKE_CURRENT_BINARY_DIR})
endforeach()
