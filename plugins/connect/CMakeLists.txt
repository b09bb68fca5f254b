pkg_check_modules(CONNECT_CURL IMPORTED_TARGET libcurl>=7.81)
pkg_check_modules(NETTLE IMPORTED_TARGET nettle)
# Debian's wslay has no file for pkg-config.
find_library(WSLAY_LIBRARY wslay)
find_path(WSLAY_INCLUDE wslay/wslay.h)
if(CONNECT_CURL_FOUND AND NETTLE_FOUND AND WSLAY_LIBRARY AND WSLAY_INCLUDE)
  add_source_plugin(connect PkgConfig::CONNECT_CURL PkgConfig::NETTLE ${WSLAY_LIBRARY})
  target_include_directories(server_connect SYSTEM PRIVATE ${WSLAY_INCLUDE})
  target_sources(server_connect PRIVATE ../shared/base64.c)
  # The options are read and masked by the code of `http`.
  target_sources(plugin_connect PRIVATE
    ../http/cookies.c ../http/credentials.c ../http/options.c ../http/text.c ../http/url.c)
  target_link_libraries(plugin_connect PRIVATE PkgConfig::CONNECT_CURL)
else()
  message(STATUS "The connect plugin is left out: it needs libcurl 7.81, wslay and Nettle")
endif()
