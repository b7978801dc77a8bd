# The folders beside this file hold the tutorials and the examples of version 0.1.0, which must keep working unchanged.
set(released ${CMAKE_CURRENT_LIST_DIR})

add_executable(released_run_file ${released}/tutorials/run_file.cc)
add_executable(released_components ${released}/tutorials/components.cc)
add_library(released_duffing MODULE ${released}/tutorials/duffing.cc)
foreach(tutorial run_file components duffing)
  target_link_libraries(released_${tutorial} PRIVATE hime::hime)
endforeach()

# Each compares itself with theory. They write the same files as today's tutorials, so they get a folder of their own.
set(folder ${CMAKE_CURRENT_BINARY_DIR}/released)
file(MAKE_DIRECTORY ${folder})
add_test(NAME Released.RunFile COMMAND released_run_file ${released}/tutorials/coated-slab.prm WORKING_DIRECTORY ${folder})
add_test(NAME Released.Components COMMAND released_components WORKING_DIRECTORY ${folder})
add_python_test(Released.Plugin ${PROJECT_SOURCE_DIR}/contrib/studies/duffing_slab.py $<TARGET_FILE:released_duffing>
                ${released}/tutorials/duffing.prm)

add_test(NAME Released.FilesAreUnchanged COMMAND sha256sum --check --quiet SHA256SUMS WORKING_DIRECTORY ${released})
add_test(NAME Released.PackageVersion
         COMMAND ${CMAKE_COMMAND} -DVERSION_FILE=${PROJECT_BINARY_DIR}/himeConfigVersion.cmake
                 -P ${released}/package_version.cmake)
