# Gathers the released headers in `released` in the build folder, from where they are installed.

set(released_list ${CMAKE_CURRENT_LIST_DIR}/released_headers.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${released_list})
file(STRINGS ${released_list} entries REGEX "^[^#]" ENCODING UTF-8)
list(TRANSFORM entries REPLACE " .*" "")
set(released_sources "")
foreach(path IN LISTS entries)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${path})
    list(APPEND released_sources ${PROJECT_SOURCE_DIR}/${path})
  endif()
endforeach()

add_custom_command(
  OUTPUT released.stamp
  COMMAND ${CMAKE_COMMAND} -DLIST=${released_list} -DFROM=${PROJECT_SOURCE_DIR}
          -DTO=${PROJECT_BINARY_DIR}/released -P ${CMAKE_CURRENT_LIST_DIR}/GatherHeaders.cmake
  COMMAND ${CMAKE_COMMAND} -E touch released.stamp
  DEPENDS ${released_list} ${released_sources} ${CMAKE_CURRENT_LIST_DIR}/GatherHeaders.cmake
  COMMENT "Checking the released headers")
add_custom_target(released_headers DEPENDS released.stamp)
add_dependencies(dptrain released_headers)
install(DIRECTORY ${PROJECT_BINARY_DIR}/released/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dptrain)
