# Installs the headers that released_headers.txt names, and those that they include.
#
# Each line of that list with more than one path makes a forwarding header, which is written under
# `released` in the build folder and is installed with the rest.

set(released_list ${CMAKE_CURRENT_LIST_DIR}/released_headers.txt)
set(forwarding_dir ${PROJECT_BINARY_DIR}/released)
cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH header_dir)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${released_list})

file(REMOVE_RECURSE ${forwarding_dir})
file(STRINGS ${released_list} entries REGEX "^[^#]" ENCODING UTF-8)
set(released_headers "")
foreach(entry IN LISTS entries)
  separate_arguments(new_paths UNIX_COMMAND "${entry}")
  list(POP_FRONT new_paths old_path)
  list(APPEND released_headers ${old_path})
  if(NOT new_paths)
    if(NOT EXISTS ${header_dir}/${old_path})
      message(FATAL_ERROR "${old_path} is released, and is gone: give its new path in ${released_list}")
    endif()
    continue()
  endif()

  set(text "#pragma once\n")
  if(EXISTS ${header_dir}/${old_path})
    file(READ ${header_dir}/${old_path} text)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header_dir}/${old_path})
  endif()
  string(APPEND text "\n// Programs that include ${old_path} rely on these.\n")
  foreach(new_path IN LISTS new_paths)
    if(NOT EXISTS ${header_dir}/${new_path})
      message(FATAL_ERROR "${released_list} forwards ${old_path} to ${new_path}, which does not exist")
    endif()
    string(APPEND text "#include \"${new_path}\"\n")
  endforeach()
  file(WRITE ${forwarding_dir}/${old_path} "${text}")
endforeach()

# The includes are followed at install time, so that editing a header needs no new configuration.
install(CODE "
  include([[${CMAKE_CURRENT_LIST_DIR}/InstallWithIncludes.cmake]])
  dptrain_install_with_includes([[${released_headers}]] [[${forwarding_dir};${header_dir}]]
                                [[${CMAKE_INSTALL_INCLUDEDIR}/dptrain]])")
