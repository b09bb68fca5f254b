pkg_check_modules(CURL IMPORTED_TARGET libcurl>=7.81)
if(NOT CURL_FOUND)
  message(STATUS "libcurl 7.81 or later was not found, so the browser plugin is left out")
  return()
endif()

# What runs in the page is compiled in, as the bytes of one script.
set(script "")
foreach(part tree.js names.js locators.js tables.js pointer.js effects.js gestures.js tasks.js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part})
  file(READ ${part} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${hex})
  string(APPEND script "${bytes}\n")
endforeach()
file(GENERATE OUTPUT page_script.inc CONTENT "${script}")

add_bundled_plugin(browser PkgConfig::CURL)
target_include_directories(plugin_browser PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
