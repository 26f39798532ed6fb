#pragma once  // Released: add to it, but remove and reshape nothing.

// Reading Excel workbooks.

#include <memory>
#include <string>
#include <vector>

namespace dptrain {

/// What a workbook says of a cell, besides its text.
struct CellFormat {
  bool is_number = false;  ///< Its decimal mark is then a point, however it is shown.
  bool is_percent = false;
  std::string literal = {};  ///< Text that is shown beside the number, such as its unit.
};

struct SheetName {
  std::string name;
  bool is_hidden = false;
};

/// The rows of a sheet of an Excel workbook, one at a time, with each cell as text. A date or a
/// time is in ISO 8601's form, and a formula that has no saved value is `unsaved_formula`.
class Worksheet {
 public:
  static constexpr const char* unsaved_formula = "#FORMULA";

  /// Opens the first sheet that is not hidden.
  explicit Worksheet(const std::string& path);
  ~Worksheet();
  Worksheet(const Worksheet&) = delete;
  Worksheet& operator=(const Worksheet&) = delete;

  /// Those that have cells; a chart's has none.
  [[nodiscard]] const std::vector<SheetName>& sheets() const;
  /// Goes to the top of one of the `sheets`.
  void open(std::size_t sheet);

  /// Returns the row's number, or 0 after the last row.
  std::size_t next(std::vector<std::string>& cells);
  std::size_t next(std::vector<std::string>& cells, std::vector<CellFormat>& formats);

 private:
  class Reader;
  std::unique_ptr<Reader> reader_;
};

}  // namespace dptrain
