# The prefix holds no path of its own, so it can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hime)

file(RELATIVE_PATH program_to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(hime_program PROPERTIES INSTALL_RPATH "$ORIGIN/${program_to_library}")
set_target_properties(hime hime_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS hime hime_program EXPORT hime INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/hime TYPE INCLUDE)
install(DIRECTORY parameter_files doc DESTINATION ${CMAKE_INSTALL_DATADIR}/hime PATTERN build EXCLUDE PATTERN output EXCLUDE)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/hime)
install(PROGRAMS contrib/plot.py TYPE BIN RENAME hime-plot)

configure_file(contrib/development/cmake/himeConfig.cmake.in himeConfig.cmake @ONLY)
# find_package serves a build from source, and source keeps working within a major version. A binary works only within
# a minor version, which the library's SOVERSION says.
write_basic_package_version_file(himeConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT hime NAMESPACE hime:: FILE himeTargets.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/himeConfig.cmake ${PROJECT_BINARY_DIR}/himeConfigVersion.cmake
              contrib/development/cmake/deal_ii.cmake DESTINATION ${package_folder})
