#pragma once  // Released: add to it, but remove and reshape nothing.

// Formulas that make a new column, or choose rows, from a table's columns.

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace dptrain {

/// Arithmetic on the columns of a table: numbers, names, `pi`, `abs()`, `^ * / + -`, comparisons
/// (which give 1 or 0), `and` and `or`. A name with spaces goes in backquotes, and text in single
/// quotes can be compared with a column by `==` and `!=`.
class Expression {
 public:
  struct Row {
    std::span<const std::string> cells;
    std::function<double(const std::string&)> number;
  };

  /// A malformed text or a name outside `columns` is an `InputError`.
  Expression(std::string_view text, const std::vector<std::string>& columns);

  /// The names that a text mentions.
  static std::vector<std::string> names_in(std::string_view text);

  /// NaN if a cell that it needs holds no number.
  double operator()(const Row& row) const { return evaluate_(row); }

 private:
  std::function<double(const Row&)> evaluate_;
};

}  // namespace dptrain
