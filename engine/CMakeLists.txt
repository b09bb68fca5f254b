pkg_check_modules(ENGINE_LIBRARIES REQUIRED IMPORTED_TARGET yaml-0.1 sqlite3>=3.32
  libpcre2-8>=10.34 jansson)

# One static library a layer, each linking the one before, so that a layer cannot call a later one.
set(previous_layer PkgConfig::ENGINE_LIBRARIES insdog::plugin)
foreach(layer base scenario plan step process plugin store usage run report)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.c)
  add_library(insdog_${layer} STATIC ${sources})
  target_include_directories(insdog_${layer} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(insdog_${layer} PUBLIC ${previous_layer})
  set(previous_layer insdog_${layer})
endforeach()
# Plugins see nothing of the engine, so the modules that both need lie with them.
target_sources(insdog_base PRIVATE ${PROJECT_SOURCE_DIR}/plugins/shared/base64.c
  ${PROJECT_SOURCE_DIR}/plugins/shared/sha256.c
  ${PROJECT_SOURCE_DIR}/plugins/shared/credential_names.c
  ${PROJECT_SOURCE_DIR}/plugins/shared/credential_fields.c)
target_include_directories(insdog_base PUBLIC ${PROJECT_SOURCE_DIR})

target_link_libraries(insdog_plugin PRIVATE insdog_acts ${CMAKE_DL_LIBS})
# libcsv has no pkg-config file.  It is linked as a shared library, because it is under the LGPL.
find_path(LIBCSV_INCLUDE_DIR csv.h REQUIRED)
find_library(LIBCSV_LIBRARY NAMES csv REQUIRED)
target_include_directories(insdog_scenario SYSTEM PRIVATE ${LIBCSV_INCLUDE_DIR})
target_link_libraries(insdog_scenario PRIVATE ${LIBCSV_LIBRARY})
# libxml2 is loaded when a query needs it, so only its headers are used here.
pkg_check_modules(LIBXML REQUIRED libxml-2.0>=2.9.11)
target_include_directories(insdog_step SYSTEM PRIVATE ${LIBXML_INCLUDE_DIRS})
# So is libgumbo, by the name that its file has up to the major version.
pkg_check_modules(GUMBO REQUIRED gumbo)
target_include_directories(insdog_step SYSTEM PRIVATE ${GUMBO_INCLUDE_DIRS})
get_filename_component(gumbo_file "${GUMBO_LINK_LIBRARIES}" REALPATH)
if(gumbo_file MATCHES "libgumbo\\.so\\.[0-9]+")
  set_source_files_properties(step/xpath/html.c PROPERTIES
    COMPILE_DEFINITIONS GUMBO_LIBRARY="${CMAKE_MATCH_0}")
endif()
target_link_libraries(insdog_step PRIVATE ${CMAKE_DL_LIBS})
include(report/html/embed.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cli/*.c)
add_executable(insdog ${sources})
target_link_libraries(insdog PRIVATE ${previous_layer})
target_compile_definitions(insdog PRIVATE INSDOG_VERSION="${PROJECT_VERSION}")
set_target_properties(insdog PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# The tests start the program thousands of times. These options halve the page faults of a start,
# which come from relocating the sanitizers' tables and from the leak check reading libubsan's data.
if(INSDOG_SANITIZE AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
  target_link_options(insdog PRIVATE -no-pie -static-libubsan)
endif()
