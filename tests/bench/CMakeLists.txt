# The benchmark's own programs. tests/bench/run builds this folder alone.
cmake_minimum_required(VERSION 3.18)
project(insdog_bench LANGUAGES C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(BENCH_YAML REQUIRED IMPORTED_TARGET yaml-0.1)

foreach(name measure spawn_loop parse_events http_server)
  add_executable(${name} ${name}.c)
  target_compile_definitions(${name} PRIVATE _GNU_SOURCE)
endforeach()
target_link_libraries(parse_events PRIVATE PkgConfig::BENCH_YAML)
