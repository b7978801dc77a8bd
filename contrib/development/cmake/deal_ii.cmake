# Makes the target hime::deal_ii, for our build and for a user's. deal.II must have been found, and HIME_DEAL_II_FLAVOR
# be DEBUG or RELEASE: the two have different classes, so a driver must use the one that the library uses.
# deal_ii_setup_target() would append its own optimisation flags to ours.
if(NOT TARGET ${DEAL_II_TARGET_${HIME_DEAL_II_FLAVOR}})
  include(${DEAL_II_TARGET_CONFIG})
endif()
add_library(hime::deal_ii INTERFACE IMPORTED GLOBAL)
target_include_directories(hime::deal_ii INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(hime::deal_ii INTERFACE ${DEAL_II_USER_DEFINITIONS}
                           ${DEAL_II_USER_DEFINITIONS_${HIME_DEAL_II_FLAVOR}})
target_compile_features(hime::deal_ii INTERFACE cxx_std_17)
target_link_libraries(hime::deal_ii INTERFACE ${DEAL_II_TARGET_${HIME_DEAL_II_FLAVOR}})
target_link_options(hime::deal_ii INTERFACE LINKER:--as-needed)

# GNU ld takes most of a minute to go through deal.II's 200 libraries.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold HIME_HAS_GOLD)
if(HIME_HAS_GOLD)
  target_link_options(hime::deal_ii INTERFACE -fuse-ld=gold)
endif()
