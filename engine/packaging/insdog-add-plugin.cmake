# insdog_add_plugin(NAME SOURCE...) adds the target NAME, which builds the plugin NAME.so.
function(insdog_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE insdog::plugin)
  set_target_properties(${name} PROPERTIES PREFIX ""
    C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden)
endfunction()
