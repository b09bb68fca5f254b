# Run by CPack on the staged tree. Debian compresses man pages, and under /usr its zsh reads
# vendor-completions, not site-functions.
if(CPACK_GENERATOR STREQUAL "DEB")
  set(share "${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share")
  file(RENAME "${share}/zsh/site-functions" "${share}/zsh/vendor-completions")
  if(EXISTS "${share}/man/man1/insdog.1")
    execute_process(COMMAND gzip -9n "${share}/man/man1/insdog.1" COMMAND_ERROR_IS_FATAL ANY)
  endif()
endif()
