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

gtest_discover_tests(hime_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)

add_executable(tutorial_components ${PROJECT_SOURCE_DIR}/doc/tutorials/components.cc)
target_link_libraries(tutorial_components PRIVATE hime::hime)
add_test(NAME Tutorial.Components COMMAND tutorial_components)
add_test(NAME Tutorial.ComponentsOnTwoProcesses
         COMMAND mpirun --allow-run-as-root --oversubscribe --bind-to none --mca orte_create_session_dirs 1
                 --mca btl self,vader --mca mpi_yield_when_idle 1 -np 2 $<TARGET_FILE:tutorial_components>)
set_tests_properties(Tutorial.Components Tutorial.ComponentsOnTwoProcesses PROPERTIES RESOURCE_LOCK components)

add_executable(hime_benchmark ${PROJECT_SOURCE_DIR}/contrib/benchmark/kernels.cc)
target_link_libraries(hime_benchmark PRIVATE hime::hime)

add_executable(hime_partition ${PROJECT_SOURCE_DIR}/contrib/benchmark/partition.cc)
target_include_directories(hime_partition PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(hime_partition PRIVATE hime::hime)

add_executable(hime_manufactured ${PROJECT_SOURCE_DIR}/contrib/paper/manufactured.cc)
target_include_directories(hime_manufactured PRIVATE . ${PROJECT_SOURCE_DIR}/source)
target_include_directories(hime_manufactured SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
target_link_libraries(hime_manufactured PRIVATE hime::hime GTest::gtest)

# Debian's own Python, which has the modules that apt installs.
find_program(HIME_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_program(HIME_PYTHON python3 REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS */test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME Program.${name} COMMAND ${HIME_PYTHON} ${script})
  set_tests_properties(Program.${name} PROPERTIES ENVIRONMENT
                       "HIME=$<TARGET_FILE:hime_program>;PYTHONDONTWRITEBYTECODE=1;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support")
endforeach()
