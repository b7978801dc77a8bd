find_package(GTest REQUIRED)
include(GoogleTest)

# One executable, since each costs a link against deal.II.
file(GLOB sources CONFIGURE_DEPENDS */*.cc)
add_executable(hime_tests ${sources})
target_include_directories(hime_tests PRIVATE . ${PROJECT_SOURCE_DIR}/source)
target_include_directories(hime_tests SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
target_compile_definitions(hime_tests PRIVATE HIME_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(hime_tests PRIVATE hime::hime GTest::gtest)
target_precompile_headers(hime_tests PRIVATE <deal.II/base/aligned_vector.h> <deal.II/base/point.h> <filesystem>
                          <gtest/gtest.h> <mpi.h>)
set_target_properties(hime_tests PROPERTIES UNITY_BUILD ${HIME_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 8)
target_compile_options(hime_tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)

gtest_discover_tests(hime_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)

# Each public header by itself, and with nothing but what a user has. They compile, and are linked to nothing.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/hime/*/*.h)
foreach(header ${headers})
  file(CONFIGURE OUTPUT alone/${header}.cc CONTENT "#include <${header}>\n")
  list(APPEND lone_headers ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cc)
endforeach()
add_library(hime_headers OBJECT EXCLUDE_FROM_ALL ${lone_headers})
target_link_libraries(hime_headers PRIVATE hime::hime)
add_test(NAME Headers.CompileAlone COMMAND ${CMAKE_COMMAND} --build ${CMAKE_BINARY_DIR} --target hime_headers --parallel 1)

add_library(hime_outside_plugins MODULE simulation/outside/plugins.cc)
target_link_libraries(hime_outside_plugins PRIVATE hime::hime)

# Only so that the compiler and the linters see it; contrib/development/fuzz/run builds the fuzzer.
add_library(hime_fuzz OBJECT ${PROJECT_SOURCE_DIR}/contrib/development/fuzz/readers.cc)
target_include_directories(hime_fuzz PRIVATE . ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(hime_fuzz PRIVATE hime::hime)

add_executable(hime_benchmark ${PROJECT_SOURCE_DIR}/contrib/studies/benchmark/kernels.cc)
target_include_directories(hime_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(hime_benchmark PRIVATE hime::hime)

add_executable(hime_partition ${PROJECT_SOURCE_DIR}/contrib/studies/benchmark/partition.cc)
target_include_directories(hime_partition PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(hime_partition PRIVATE hime::hime)

if(DEAL_II_WITH_TRILINOS)
  add_executable(hime_solvers EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/contrib/studies/benchmark/solvers.cc)
  target_include_directories(hime_solvers PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_link_libraries(hime_solvers PRIVATE hime::hime)
endif()

add_executable(hime_manufactured ${PROJECT_SOURCE_DIR}/contrib/studies/paper/manufactured.cc)
target_include_directories(hime_manufactured PRIVATE . ${PROJECT_SOURCE_DIR}/source)
target_include_directories(hime_manufactured SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
target_link_libraries(hime_manufactured PRIVATE hime::hime GTest::gtest)

# Debian's own Python, which has the modules that apt installs.
find_program(HIME_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_program(HIME_PYTHON python3 REQUIRED)
set(environment HIME=$<TARGET_FILE:hime_program> PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1
                PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support:${PROJECT_SOURCE_DIR}/contrib/python
                OUTSIDE_PLUGINS=$<TARGET_FILE:hime_outside_plugins> DUFFING_PLUGIN=$<TARGET_FILE:duffing>)
set(mpirun mpirun --allow-run-as-root --oversubscribe --bind-to none --mca orte_create_session_dirs 1
           --mca btl self,vader --mca mpi_yield_when_idle 1)

function(add_python_test name)
  add_test(NAME ${name} COMMAND ${HIME_PYTHON} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endfunction()

include(labels.cmake)

# A script is one test, since Python takes a second to start. Each of its methods that is listed as slow is another.
file(GLOB scripts CONFIGURE_DEPENDS */test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  set(slow_methods "")
  foreach(test ${slow_tests})
    if(test MATCHES "^Program\\.${name}\\.(.+)")
      list(APPEND slow_methods ${CMAKE_MATCH_1})
      add_python_test(${test} ${script} ${CMAKE_MATCH_1})
    endif()
  endforeach()
  add_python_test(Program.${name} ${CMAKE_CURRENT_SOURCE_DIR}/support/all_but.py ${script} ${slow_methods})
endforeach()

foreach(cookbook metal-film cavity saturable-absorber gold-sphere gold-grating wire-on-glass gold-rod disk-on-glass
                 plasmon-dip emitter slab-laser nanolaser lattice-laser)
  add_python_test(Cookbook.${cookbook} ${PROJECT_SOURCE_DIR}/contrib/studies/cookbooks.py ${cookbook})
endforeach()
set_tests_properties(Cookbook.gold-sphere PROPERTIES PROCESSORS 2)

add_test(NAME Tutorial.RunFile COMMAND run_file ${PROJECT_SOURCE_DIR}/doc/tutorials/coated-slab.prm)
add_test(NAME Tutorial.Components COMMAND components)
add_test(NAME Tutorial.ComponentsOnTwoProcesses COMMAND ${mpirun} -np 2 $<TARGET_FILE:components>)
set_tests_properties(Tutorial.Components Tutorial.ComponentsOnTwoProcesses PROPERTIES RESOURCE_LOCK components)
add_python_test(Tutorial.Plugin ${PROJECT_SOURCE_DIR}/contrib/studies/duffing_slab.py $<TARGET_FILE:duffing>)
include(tutorials.cmake OPTIONAL)

include(released/tests.cmake)

# This comes last, since it needs all the tests.
include(support/apply_labels.cmake)
