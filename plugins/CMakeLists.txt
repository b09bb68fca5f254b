# Builds the remaining arguments as NAME.so in that folder of the build tree.
function(add_plugin name folder)
  add_library(plugin_${name} MODULE ${ARGN})
  target_link_libraries(plugin_${name} PRIVATE insdog::plugin)
  set_target_properties(plugin_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
    C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
endfunction()

# Builds the C files of the current folder as a plugin that the program finds by name.
function(add_bundled_plugin name)
  file(GLOB sources CONFIGURE_DEPENDS *.c)
  add_plugin(${name} lib/insdog/plugins ${sources})
  target_link_libraries(plugin_${name} PRIVATE ${ARGN})
  add_dependencies(insdog plugin_${name})
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder IN LISTS folders)
  get_filename_component(folder ${folder} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
