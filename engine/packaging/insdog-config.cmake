# find_package(insdog) gives insdog::insdog (the program), insdog::plugin (the header) and
# insdog_add_plugin().
include("${CMAKE_CURRENT_LIST_DIR}/insdog-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/insdog-add-plugin.cmake")
