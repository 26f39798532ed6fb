#include "cases/tables/missing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/number.hpp"
#include "cases/tables/xlsx.hpp"

namespace dptrain {
namespace {

/// Rows of nines, well logs' null, Campbell's overrange, and the ends of 16-bit integers.
constexpr std::array usual_sentinels{
    999.0,   999.9,    999.99,   999.999,   999.25, 9999.0, 9999.9,  9999.99, 9999.999, 99999.0,
    99999.9, 99999.99, 999999.0, 9999999.0, 6999.0, 7999.0, 32767.0, 32768.0, 65535.0};
constexpr std::array small_sentinels{-99.0, -99.9, -99.99, -99.999};
/// SCPI's 9.9e37 and the largest float are beyond this, and no quantity is.
constexpr double overload = 1e20;
/// One of those is a reading if it is within this factor of the furthest so far.
constexpr double reading_reach = 2;
constexpr std::size_t most_examples = 4;

}  // namespace

bool Sentinels::is_sentinel(double number) {
  if (std::isnan(number)) return false;
  if (abs(number) > overload || std::ranges::count(stated_, number) > 0) return true;
  if (std::ranges::count(usual_sentinels, abs(number)) +
          std::ranges::count(small_sentinels, number) >
      0) {
    const bool has_readings = lowest_ < highest_;
    return number < reading_reach * lowest_ || (has_readings && number > reading_reach * highest_);
  }
  lowest_ = std::min(lowest_, number);
  highest_ = std::max(highest_, number);
  return false;
}

void LeftOut::add(std::size_t line, const std::string& cell) {
  if (count++ == 0) first_line = line;
  if (examples.size() < most_examples && std::ranges::count(examples, cell) == 0)
    examples.push_back(cell);
}

std::string LeftOut::note(const std::string& source) const {
  std::vector<std::string> shown;
  for (const std::string& cell : examples) {
    if (cell == Worksheet::unsaved_formula) {
      shown.emplace_back("a formula with no saved value, until a spreadsheet saves the file again");
    } else {
      shown.push_back(cell.empty() ? "blank" : quote(cell));
    }
  }
  return fmt::format("{}:{}: the first row without a number for {}; {} {} left out ({})", source,
                     first_line, name, count, count == 1 ? "cell is" : "cells are",
                     fmt::join(shown, ", "));
}

}  // namespace dptrain
