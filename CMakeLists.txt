cmake_minimum_required(VERSION 3.18)
project(insdog VERSION 0.2.0 DESCRIPTION "Scenario-based test automation engine" LANGUAGES C)

option(BUILD_TESTING "Build the tests" ON)
option(INSDOG_STRICT "Treat warnings as errors, and ask for more of them" OFF)
option(INSDOG_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra)
if(INSDOG_STRICT)
  add_compile_options(-Werror -Wshadow -Wformat=2 -Wundef -Wvla
    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")
endif()
if(INSDOG_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

# Only a build for debugging records where it was made.
foreach(folder ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  add_compile_options("$<$<NOT:$<CONFIG:Debug>>:-ffile-prefix-map=${folder}=.>")
endforeach()

find_package(PkgConfig REQUIRED)
include(engine/packaging/insdog-add-plugin.cmake)

add_library(insdog_header INTERFACE)
add_library(insdog::plugin ALIAS insdog_header)
target_include_directories(insdog_header INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
set_target_properties(insdog_header PROPERTIES EXPORT_NAME plugin)

add_subdirectory(scenes)
add_subdirectory(engine)
add_subdirectory(plugins)
add_subdirectory(samples/plugin_scenes)
add_subdirectory(engine/packaging)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
