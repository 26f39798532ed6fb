#pragma once  // Released: add to it, but remove and reshape nothing.

// The example cases that are built into the library.

#include <string_view>
#include <vector>

namespace dptrain {

struct EmbeddedFile {
  std::string_view name;  ///< Without folder or extension.
  std::string_view text;
};

/// The files of `cases/examples`, which the build puts inside the library.
const std::vector<EmbeddedFile>& examples();

}  // namespace dptrain
