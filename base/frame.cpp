#include "base/frame.hpp"

#include <numeric>

#include "base/error.hpp"

namespace dptrain {

Frame select_rows(const Frame& frame, const std::vector<std::size_t>& rows) {
  Frame result;
  for (const Column& column : frame) {
    Column& chosen = result.emplace_back(
        Column{.name = column.name, .dimension = column.dimension, .is_text = column.is_text});
    for (const std::size_t row : rows) {
      if (column.is_text) {
        chosen.texts.push_back(column.texts[row]);
      } else {
        chosen.numbers.push_back(column.numbers[row]);
      }
    }
  }
  return result;
}

Frame slice_rows(const Frame& frame, std::size_t first, std::size_t count) {
  std::vector<std::size_t> rows(std::min(count, row_count(frame) - first));
  std::iota(rows.begin(), rows.end(), first);
  return select_rows(frame, rows);
}

void append_rows(Frame& frame, const Frame& more) {
  if (frame.empty()) frame = select_rows(more, {});
  for (std::size_t i = 0; i < more.size(); ++i) {
    frame[i].numbers.insert(frame[i].numbers.end(), more[i].numbers.begin(), more[i].numbers.end());
    frame[i].texts.insert(frame[i].texts.end(), more[i].texts.begin(), more[i].texts.end());
  }
}

std::vector<double> row_major(const Frame& frame, std::size_t first, std::size_t count) {
  std::vector<double> values;
  values.reserve(count * frame.size());
  for (std::size_t row = first; row < first + count; ++row) {
    for (const Column& column : frame) values.push_back(column.numbers[row]);
  }
  return values;
}

const std::vector<double>& numbers_of(const Frame& frame, std::string_view name) {
  return require_named(frame, name, "", "column").numbers;
}

}  // namespace dptrain
