#pragma once  // Released: add to it, but remove and reshape nothing.

// Cells that hold no reading, though they may hold a number.

#include <string>
#include <vector>

namespace dptrain {

/// Knows the numbers that loggers write in one column for a reading that failed.
class Sentinels {
 public:
  explicit Sentinels(std::vector<double> stated) : stated_(std::move(stated)) {}

  /// Takes each number of the column in turn. A usual sentinel, such as −9999, counts as a reading
  /// if the column has had one of its sign and nearly its size.
  bool is_sentinel(double number);

 private:
  std::vector<double> stated_;
  double lowest_ = 0;
  double highest_ = 0;
};

/// The cells of one column that could not be used.
struct LeftOut {
  std::string name;
  std::size_t count = 0;
  std::size_t first_line = 0;
  std::vector<std::string> examples = {};

  void add(std::size_t line, const std::string& cell);
  [[nodiscard]] std::string note(const std::string& source) const;
};

}  // namespace dptrain
