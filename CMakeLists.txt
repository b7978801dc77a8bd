cmake_minimum_required(VERSION 3.18)
project(hime VERSION 0.2.0 LANGUAGES C CXX DESCRIPTION "Light in nonlinear active media, to fourth order on overset grids")

option(HIME_BUILD_TESTS "Build the tests, the tutorials and the benchmarks" OFF)
option(HIME_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)

# Within a user's project, the build type and the packaging are the user's.
string(COMPARE EQUAL "${PROJECT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" is_top_level)
if(NOT CMAKE_BUILD_TYPE AND is_top_level)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's assertions" FORCE)
elseif(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2 -DNDEBUG)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${HIME_WARNINGS_AS_ERRORS}>:-Werror>)

add_subdirectory(source)
include(contrib/development/cmake/install.cmake)
if(is_top_level)
  include(contrib/development/cmake/package.cmake)
endif()

if(HIME_BUILD_TESTS)
  enable_testing()
  add_subdirectory(doc/tutorials)
  add_subdirectory(tests)
endif()
