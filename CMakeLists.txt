cmake_minimum_required(VERSION 3.18)
project(hime VERSION 0.1.0 LANGUAGES C CXX)

option(HIME_BUILD_TESTS "Build the tests, the example driver and the benchmark" OFF)
option(HIME_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's assertions" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# GNU ld takes most of a minute to go through deal.II's 200 libraries.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold HIME_HAS_GOLD)
add_link_options($<$<BOOL:${HIME_HAS_GOLD}>:-fuse-ld=gold>)

add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${HIME_WARNINGS_AS_ERRORS}>:-Werror>)

add_subdirectory(source)

if(HIME_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
