# Asks the package's version file as find_package does. The request for 0.1 is that of a project for the first release.
function(expect major minor answer)
  set(PACKAGE_FIND_VERSION ${major}.${minor})
  set(PACKAGE_FIND_VERSION_MAJOR ${major})
  set(PACKAGE_FIND_VERSION_MINOR ${minor})
  include(${VERSION_FILE})
  if(NOT PACKAGE_VERSION_COMPATIBLE STREQUAL answer)
    message(FATAL_ERROR "Version ${PACKAGE_VERSION} answers ${PACKAGE_VERSION_COMPATIBLE} when asked for ${major}.${minor}.")
  endif()
endfunction()

expect(0 1 TRUE)
expect(0 99 FALSE)
expect(1 0 FALSE)
