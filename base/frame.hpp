#pragma once  // Released: add to it, but remove and reshape nothing.

#include <string>
#include <vector>

#include "base/key.hpp"

namespace dptrain {

/// Numbers in SI, or else text.
struct Column {
  std::string name;
  Dimension dimension = Dimension::none;
  std::vector<double> numbers = {};
  std::vector<std::string> texts = {};
  bool is_text = false;

  [[nodiscard]] std::size_t size() const { return is_text ? texts.size() : numbers.size(); }
};

inline Column text_column(std::string name, std::vector<std::string> texts = {}) {
  return {.name = std::move(name), .texts = std::move(texts), .is_text = true};
}

/// Columns of one length: the form in which tables go in and out of the library.
using Frame = std::vector<Column>;

inline std::size_t row_count(const Frame& frame) {
  return frame.empty() ? 0 : frame.front().size();
}

Frame select_rows(const Frame& frame, const std::vector<std::size_t>& rows);
Frame slice_rows(const Frame& frame, std::size_t first, std::size_t count);

/// `more` has the same columns as `frame`, unless that has none yet.
void append_rows(Frame& frame, const Frame& more);

/// A run of rows, one after another.
std::vector<double> row_major(const Frame& frame, std::size_t first, std::size_t count);

/// The numbers of a column that must be there.
const std::vector<double>& numbers_of(const Frame& frame, std::string_view name);

}  // namespace dptrain
