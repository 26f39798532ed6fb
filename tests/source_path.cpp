// The one file that knows where the clone is, so that a compiler's cache serves the rest in any.

#include <string>

namespace dptrain::test {

std::string source_path(const std::string& relative) { return DPTRAIN_SOURCE "/" + relative; }

}  // namespace dptrain::test
