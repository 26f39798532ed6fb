#pragma once

// Reading Excel workbooks.

#include <memory>
#include <string>
#include <vector>

namespace dptrain {

/// The rows of the first sheet of an Excel workbook, one at a time, with each cell as text.
class Worksheet {
 public:
  explicit Worksheet(const std::string& path);
  ~Worksheet();
  Worksheet(const Worksheet&) = delete;
  Worksheet& operator=(const Worksheet&) = delete;

  /// Returns the row's number, or 0 after the last row.
  std::size_t next(std::vector<std::string>& cells);

 private:
  class Reader;
  std::unique_ptr<Reader> reader_;
};

}  // namespace dptrain
