# Builds the remaining arguments as NAME.so in that folder of the build tree.
function(add_plugin name folder)
  insdog_add_plugin(plugin_${name} ${ARGN})
  set_target_properties(plugin_${name} PROPERTIES OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
endfunction()

# Builds the C files of the current folder, and of shared/, as a plugin that the program finds by
# name.
function(add_bundled_plugin name)
  file(GLOB sources CONFIGURE_DEPENDS *.c ../shared/*.c)
  add_plugin(${name} lib/insdog/plugins ${sources})
  target_link_libraries(plugin_${name} PRIVATE ${ARGN})
  add_dependencies(insdog plugin_${name})
  install(TARGETS plugin_${name} LIBRARY DESTINATION lib/insdog/plugins)
endfunction()

# Builds a source: the C files of the current folder as a plugin, and those of its server/ as the
# program insdog-NAME beside it. Only that program links the libraries.
function(add_source_plugin name)
  add_bundled_plugin(${name} ${CMAKE_DL_LIBS})
  target_sources(plugin_${name} PRIVATE ../sources/source.c)
  file(GLOB sources CONFIGURE_DEPENDS server/*.c)
  add_executable(server_${name} ${sources} ../sources/server.c)
  target_link_libraries(server_${name} PRIVATE PkgConfig::JANSSON Threads::Threads ${ARGN})
  set_target_properties(server_${name} PROPERTIES OUTPUT_NAME insdog-${name}
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/insdog/plugins)
  add_dependencies(plugin_${name} server_${name})
  install(TARGETS server_${name} RUNTIME DESTINATION lib/insdog/plugins)
endfunction()

pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
find_package(Threads REQUIRED)
file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder IN LISTS folders)
  get_filename_component(folder ${folder} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
