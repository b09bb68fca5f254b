cmake_minimum_required(VERSION 3.20)
project(leap_years LANGUAGES CXX)
enable_testing()

find_package(GTest REQUIRED)
include(GoogleTest)

add_executable(leap_test leap_test.cpp)
target_link_libraries(leap_test PRIVATE GTest::gtest_main)
gtest_discover_tests(leap_test DISCOVERY_TIMEOUT 60)
