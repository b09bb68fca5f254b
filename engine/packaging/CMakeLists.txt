# What is installed beside the program, and the Debian package.
#
# The layout below the prefix is fixed rather than taken from GNUInstallDirs, because the program
# finds lib/insdog and share/insdog from its own place in bin/.

include(CMakePackageConfigHelpers)

install(TARGETS insdog insdog_header EXPORT insdog RUNTIME DESTINATION bin)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/insdog DESTINATION include)
install(FILES ${PROJECT_SOURCE_DIR}/docs/insdog.schema.json DESTINATION share/insdog)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME insdog)
install(FILES completion.zsh DESTINATION share/zsh/site-functions RENAME _insdog)

set(generated ${CMAKE_CURRENT_BINARY_DIR})

configure_file(insdog.pc.in insdog.pc @ONLY)
install(FILES ${generated}/insdog.pc DESTINATION share/pkgconfig)

# The plugin ABI only grows, so any later version serves.
write_basic_package_version_file(insdog-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(EXPORT insdog NAMESPACE insdog:: FILE insdog-targets.cmake DESTINATION lib/cmake/insdog)
install(FILES insdog-config.cmake insdog-add-plugin.cmake ${generated}/insdog-config-version.cmake
  DESTINATION lib/cmake/insdog)

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(STATUS "The program cannot run here to write its man page, so that is left out")
else()
  add_custom_command(OUTPUT insdog.1 COMMAND insdog __manual > insdog.1.part
    COMMAND ${CMAKE_COMMAND} -E rename insdog.1.part insdog.1 DEPENDS insdog)
  add_custom_target(insdog_manual ALL DEPENDS insdog.1)
  install(FILES ${generated}/insdog.1 DESTINATION share/man/man1)
endif()

# A project that builds insdog as a part of itself has its own idea of a package.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CPACK_PACKAGE_CONTACT "insdog maintainers" CACHE STRING "The Maintainer field of the .deb")
  set(CPACK_GENERATOR DEB)
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian-layout.cmake)
  set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  set(CPACK_PACKAGE_DESCRIPTION
    "insdog runs test scenarios written in YAML, with the set-up and clean-up that\nthey need. \
It tests what a command, HTTP, SQL or a browser can reach.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # These are loaded with dlopen, which dpkg-shlibdeps cannot see.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libxml2, libgumbo1 | libgumbo2 | libgumbo3")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ca-certificates)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "chromium-driver, postgresql, libmariadb3, mariadb-server")
  include(CPack)
endif()
