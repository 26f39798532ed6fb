#include "fuzz/readers.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

// The fuzzers' starting inputs, and any that they have found fault with.
TEST_CASE("each fuzzing input, cut short anywhere, is read or refused as bad input") {
  for (const auto& [folder, reader] : {std::pair{"units", &fuzz_units},
                                       {"case", &fuzz_case},
                                       {"table", &fuzz_table},
                                       {"times", &fuzz_times},
                                       {"log", &fuzz_log},
                                       {"workbook", &fuzz_workbook}}) {
    for (const auto& file :
         std::filesystem::directory_iterator(source_path("tests/fuzz/") + folder)) {
      const std::string bytes = read_file(file.path());
      for (std::size_t cut = 0; cut <= bytes.size(); cut += 1 + cut / 50) {
        CAPTURE(file.path(), cut);
        CHECK_NOTHROW(refusal([&, read = reader] { read(bytes.substr(0, bytes.size() - cut)); }));
      }
    }
  }
}

}  // namespace
}  // namespace dptrain::test
