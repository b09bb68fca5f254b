file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(insdog_acts STATIC ${sources})
target_link_libraries(insdog_acts PUBLIC insdog::plugin INTERFACE $<LINK_ONLY:insdog_base>)

# The program looks for `include: std:NAME` here, in the build tree as in an installed one.
file(GLOB libraries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} std/*)
foreach(library IN LISTS libraries)
  configure_file(${library} ${PROJECT_BINARY_DIR}/share/insdog/${library} COPYONLY)
endforeach()
install(DIRECTORY std DESTINATION share/insdog USE_SOURCE_PERMISSIONS)
