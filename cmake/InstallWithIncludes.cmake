# Runs at install time; see Headers.cmake.

cmake_policy(VERSION 3.22)

# Installs `headers`, and all that they reach through quoted includes, under `destination`. Each is
# taken from the first of `roots` that holds it.
function(dptrain_install_with_includes headers roots destination)
  if(NOT IS_ABSOLUTE "${destination}")
    set(destination "${CMAKE_INSTALL_PREFIX}/${destination}")
  endif()
  set(installed "")
  while(headers)
    list(POP_FRONT headers header)
    if(header IN_LIST installed)
      continue()
    endif()
    list(APPEND installed "${header}")

    set(source "")
    foreach(root IN LISTS roots)
      if(NOT source AND EXISTS "${root}/${header}")
        set(source "${root}/${header}")
      endif()
    endforeach()
    if(NOT source)
      message(FATAL_ERROR "An installed header includes \"${header}\", which is not in ${roots}")
    endif()
    cmake_path(GET header PARENT_PATH folder)
    file(INSTALL "${source}" DESTINATION "${destination}/${folder}")

    file(READ "${source}" text)
    string(REGEX MATCHALL "\n[ \t]*#[ \t]*include[ \t]*\"[^\"]+\"" includes "\n${text}")
    list(TRANSFORM includes REPLACE "[^\"]*\"([^\"]+)\"" "\\1")
    list(APPEND headers ${includes})
  endwhile()
  # `file(INSTALL)` adds to this, and install_manifest.txt is written from it.
  set(CMAKE_INSTALL_MANIFEST_FILES "${CMAKE_INSTALL_MANIFEST_FILES}" PARENT_SCOPE)
endfunction()
