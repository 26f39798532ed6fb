# Defines `function()` in `target`, returning the JSON files of `folder`, so that an installed
# program needs no data directory.
function(dptrain_embed target function folder)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.json)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  foreach(path IN LISTS files)
    cmake_path(GET path STEM name)
    file(READ ${path} text)
    string(APPEND entries "{\"${name}\", R\"json(${text})json\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${function}.cpp @ONLY CONTENT [[
#include "cases/examples.hpp"
namespace dptrain {
const std::vector<EmbeddedFile>& @function@() {
  static const std::vector<EmbeddedFile> files{@entries@};
  return files;
}
}
]])
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
endfunction()
