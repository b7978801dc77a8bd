# A project of a user's. Copy this folder anywhere, and build it against an installed hime:
#
#   cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH=<where hime is installed>
#   cmake --build build
cmake_minimum_required(VERSION 3.18)
# Without optimisation, a material of your own is many times slower.
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
project(tutorials CXX)

if(NOT TARGET hime::hime)
  find_package(hime REQUIRED)
endif()

add_executable(run_file run_file.cc)
target_link_libraries(run_file PRIVATE hime::hime)

add_executable(components components.cc)
target_link_libraries(components PRIVATE hime::hime)

add_library(duffing MODULE duffing.cc)
target_link_libraries(duffing PRIVATE hime::hime)

# This one solves with Trilinos, which deal.II brings along.
if(DEAL_II_WITH_TRILINOS)
  add_executable(heat heat.cc)
  target_link_libraries(heat PRIVATE hime::hime)
endif()
