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

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder IN LISTS folders)
  get_filename_component(folder ${folder} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
