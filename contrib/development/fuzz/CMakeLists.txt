# The readers alone, with libFuzzer and the sanitizers. contrib/development/fuzz/run builds this with clang.
cmake_minimum_required(VERSION 3.18)
project(hime_fuzz C CXX)
get_filename_component(root ../../.. ABSOLUTE)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
set(HIME_DEAL_II_FLAVOR RELEASE)
include(${root}/contrib/development/cmake/deal_ii.cmake)

file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${root}/source/input/*.cc ${root}/source/material/tables/*.cc
     ${root}/source/geometry/outline/outline_table.cc
     ${root}/source/simulation/checkpoint/checkpoint_records.cc)
add_executable(readers readers.cc ${readers})
set_target_properties(readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(readers PRIVATE ${root}/include ${root}/source ${root}/tests)
target_compile_definitions(readers PRIVATE _GLIBCXX_ASSERTIONS)
target_compile_options(readers PRIVATE -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_link_options(readers PRIVATE -fsanitize=fuzzer,address,undefined)
target_link_libraries(readers PRIVATE hime::deal_ii muparser yaml-cpp z)
