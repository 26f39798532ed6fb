#include "cases/tables/non_data_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "cases/tables/header.hpp"
#include "cases/units.hpp"

namespace dptrain::tables {
namespace {

constexpr std::array<std::string_view, 7> total_words{"total", "totals", "subtotal", "grand_total",
                                                      "sum",   "summe",  "gesamt"};
/// These may also name an operating point, so they count only where the rows have no names.
constexpr std::array<std::string_view, 15> statistic_words{
    "average", "avg",   "mean",    "mittelwert", "median",
    "min",     "max",   "minimum", "maximum",    "count",
    "std",     "stdev", "std_dev", "stddev",     "standard_deviation"};

std::vector<std::string> without_last_blanks(const Record& row) {
  return {row.cells.begin(), row.cells.begin() + static_cast<std::ptrdiff_t>(filled_width(row))};
}

/// Whether `stated` is a unit of the same kind as a column's, but of another size. A column without
/// one is taken for a pressure.
bool is_other_unit(const std::string& stated, const std::string& own) {
  if (says_nothing(stated) || stated == own) return false;
  return std::ranges::any_of(dimensions_of(own.empty() ? "Pa" : own), [&](Dimension dimension) {
    const std::optional<Unit> unit = find_unit(stated, dimension);
    return unit && !same_size(*unit, parse_unit(own, dimension, ""));
  });
}

}  // namespace

NonDataRows::NonDataRows(std::string source, const Rows& rows, std::size_t end, const Record& data)
    : source_(std::move(source)) {
  is_labelled_ = is_label(cell_at(data, 0));
  if (is_labelled_) first_label_ = data.cells.front();
  for (std::size_t i = 0; i < end; ++i) {
    const std::vector<std::string>& cells = rows[i].cells;
    if (std::ranges::none_of(cells, is_label)) continue;
    opening_rows_.insert(without_last_blanks(rows[i]));
    if (is_label(cells.front()) && !is_labelled_) opening_labels_.insert(cells.front());
  }
}

bool NonDataRows::is_summary(const Record& row, const std::vector<Heading>& headings) const {
  // Its label comes before all but the readings.
  for (std::size_t i = 0; i < std::min(row.cells.size(), most_cells); ++i) {
    const std::string& cell = row.cells[i];
    if (cell.empty() || (cell[0] <= '9' && i < headings.size() && headings[i].wanted)) continue;
    if (cell[0] <= '9' || cell == first_label_) return false;
    const std::string word = folded(cell.substr(0, cell.find_last_not_of(":. ") + 1));
    return std::ranges::count(total_words, word) > 0 ||
           (i == 0 && !is_labelled_ && std::ranges::count(statistic_words, word) > 0);
  }
  return false;
}

bool NonDataRows::repeats_header(const Record& row, const std::vector<Heading>& headings) const {
  std::size_t wanted = 0;
  std::size_t named = 0;
  std::size_t in_place = 0;
  const std::string place = fmt::format("{}:{}", source_, row.line);
  for (std::size_t i = 0; i < headings.size(); ++i) {
    if (!headings[i].wanted) continue;
    const auto names_it = [&](const std::string& cell) {
      return same_name(parse_heading(cell).name, headings[i].name);
    };
    ++wanted;
    named += std::ranges::any_of(row.cells, names_it) ? 1 : 0;
    in_place += names_it(cell_at(row, i)) ? 1 : 0;
  }
  const bool is_header = named > 0 && named >= std::min<std::size_t>(wanted, 2);
  if (is_header && in_place < wanted)
    throw InputError(place, "the columns change here; split the file, and read each part");
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const Heading cell = parse_heading(cell_at(row, i));
    const std::string& unit = cell.unit.empty() ? cell.name : cell.unit;
    if (headings[i].wanted && is_other_unit(unit, headings[i].unit))
      throw InputError(place, fmt::format("the unit of {} changes to {} here; split the file, and "
                                          "read each part",
                                          quote(headings[i].name), unit));
  }
  return is_header;
}

bool NonDataRows::is_non_data(const Record& row, const std::vector<Heading>& headings) const {
  const std::string& first = row.cells.front();
  if (is_summary(row, headings)) return true;
  const bool is_plain = !first.empty() && first[0] >= '0' && first[0] <= '9';
  if (is_plain && first != headings.front().text) return false;
  if (opening_rows_.contains(without_last_blanks(row))) return true;
  if (has_reading(row, headings)) return opening_labels_.contains(first);
  if (repeats_header(row, headings) || opening_labels_.contains(first)) return true;
  // One or two dashes also stand for a missing reading.
  const auto is_long = [](const std::string& cell) { return cell.size() > 2; };
  return first.starts_with("# ") ||
         (is_rule(row) && (is_first_ || std::ranges::any_of(row.cells, is_long)));
}

bool NonDataRows::skips(const Record& row, const std::vector<Heading>& headings) {
  const bool is_skipped = is_non_data(row, headings);
  is_first_ = false;
  if (is_skipped && count_++ == 0)
    first_ = fmt::format("line {}, {}", row.line,
                         quote(*std::ranges::find_if_not(row.cells, &std::string::empty)));
  return is_skipped;
}

std::string NonDataRows::note() const {
  if (count_ == 0) return {};
  return count_ == 1 ? fmt::format("{}: {}, is a header, a rule or a total, and is skipped",
                                   source_, first_)
                     : fmt::format(
                           "{}: {} lines are headers, rules or totals, and are skipped; the first "
                           "is {}",
                           source_, count_, first_);
}

}  // namespace dptrain::tables
