# Gives the tests the labels and the costs that tests/labels.cmake lists.
#
# The names of GoogleTest's tests are known only once ctest runs, so a script marks those then. For a name that no test
# has, it adds a test that fails.
set(script [[
function(mark name property value)
  list(FIND hime_tests_TESTS "${name}" place)
  if(place EQUAL -1)
    add_test("StaleNameInLabels.${property}.${name}" "@CMAKE_COMMAND@" -E false)
  else()
    set_tests_properties("${name}" PROPERTIES ${property} ${value})
  endif()
endfunction()
]])

macro(mark name property value)
  if(TEST ${name})
    set_tests_properties(${name} PROPERTIES ${property} ${value})
  else()
    string(APPEND script "mark(${name} ${property} ${value})\n")
  endif()
endmacro()

foreach(label slow quick)
  foreach(name ${${label}_tests})
    mark(${name} LABELS ${label})
  endforeach()
endforeach()

# Costs only set the order, but must exceed the seconds that ctest remembers of the other tests.
set(cost 10000)
foreach(name ${slow_tests} ${long_tests})
  math(EXPR cost "${cost} - 1")
  mark(${name} COST ${cost})
endforeach()

file(CONFIGURE OUTPUT mark_tests.cmake CONTENT "${script}" @ONLY)
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/mark_tests.cmake)
