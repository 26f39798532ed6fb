#include "readers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    dptrain::test::DPTRAIN_READER({data, size});
    return 0;
  } catch (const dptrain::InputError&) {
    return 0;
  }
}
