#include "cases/tables/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "cases/units.hpp"

namespace dptrain::tables {
namespace {

constexpr std::size_t longest_heading = 300;
/// Units, a statistic's name and a rule may all stand between the header and the data.
constexpr std::size_t most_rows_below = 4;
/// A heading over several columns is at most this far above the header.
constexpr std::size_t most_spanning_rows = 2;
constexpr std::size_t most_hints = 8;
/// Besides the wanted columns, this many first ones get hints, since one may hold the time.
constexpr std::size_t columns_hinted = 8;

std::size_t distinct_wanted(const std::vector<Heading>& headings) {
  std::set<std::string> names;
  for (const Heading& heading : headings) {
    if (heading.wanted) names.insert(folded(heading.name));
  }
  return names.size();
}

/// A cell of a row of units, without its brackets.
std::string bare_unit(const std::string& cell) {
  const Heading bracketed = parse_heading(cell);
  return bracketed.name.empty() ? bracketed.unit : cell;
}

/// The unit in "kPa", "[kPa]", "Differentials (kPa)" or "Units: kPa".
std::string unit_in(const std::string& cell) {
  for (const std::string& text :
       {cell, parse_heading(cell).unit,
        folded(cell).find("unit") == std::string::npos
            ? std::string()
            : std::string(trimmed(cell.substr(cell.find_last_of(":= ") + 1)))}) {
    if (!says_nothing(text) && is_unit(text)) return text;
  }
  return {};
}

bool is_unit_row(const Record& row, const std::vector<Heading>& headings) {
  bool named = false;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const std::string unit = bare_unit(cell_at(row, i));
    if (says_nothing(unit) || !headings[i].wanted) continue;
    if (!std::isnan(split_quantity(unit).first)) return false;
    named = named || is_unit(unit);
  }
  return named;
}

/// The unit in the nearest cell to the left that is not blank: a merged cell fills only its first.
std::string spanning_unit(const Record& row, std::size_t column) {
  while (column > 0 && cell_at(row, column).empty()) --column;
  return unit_in(cell_at(row, column));
}

void take_unit_row(const Record& row, std::vector<Heading>& headings, const std::string& source) {
  for (std::size_t i = 0; i < headings.size(); ++i) {
    Heading& heading = headings[i];
    const std::string unit = bare_unit(cell_at(row, i));
    if (unit.empty() && heading.wanted)
      heading.hints.push_back({spanning_unit(row, i), row.line, true});
    if (unit.empty() || unit == heading.unit) continue;
    if (heading.wanted && !heading.unit.empty())
      throw InputError(
          source, fmt::format("the column {} has a second unit, {}, on the row below; keep one",
                              quote(heading.text), quote(unit)));
    heading.unit = unit;
    heading.text += fmt::format(" [{}]", unit);
  }
}

/// What a row above the header, `distance` rows from it, offers one column.
void add_hints(const Record& row, std::size_t distance, std::size_t column, Heading& heading) {
  const auto offer = [&](const std::string& unit, bool is_guess) {
    if (!unit.empty() && heading.hints.size() < most_hints)
      heading.hints.push_back({unit, row.line, is_guess});
  };
  const auto is_it = [&](const std::string& cell) { return same_name(cell, heading.name); };
  if (std::ranges::any_of(row.cells, is_it)) {  // a line of settings for this channel
    for (const std::string& cell : row.cells) offer(unit_in(cell), false);
    return;
  }
  const bool is_titled = folded(row.cells.front()).find("unit") != std::string::npos;
  if (std::ranges::any_of(row.cells, is_numeral) || (distance > most_spanning_rows && !is_titled))
    return;
  const auto filled = std::ranges::count_if(row.cells, [](const auto& c) { return !c.empty(); });
  offer(spanning_unit(row, column), filled == 1 && !row.cells.front().empty() && !is_titled);
}

/// Whether a row just below the header is of words alone, where the data have a time or a count.
/// It is no row of failed readings if it is blank under those, or stands beside the units.
bool is_subheading(const Rows& rows, std::size_t index, const Header& header, bool is_over_units) {
  const Record& row = rows[index];
  const auto is_value = [](const std::string& cell) { return !cell.empty() && !is_label(cell); };
  if (!header.merit.has_data || header.headings.front().wanted || is_rule(row) ||
      !is_value(rows[header.first_data].cells.front()) || std::ranges::any_of(row.cells, is_value))
    return false;
  bool is_blank = true;
  for (std::size_t i = 0; i < header.headings.size(); ++i)
    is_blank = is_blank && (!header.headings[i].wanted || cell_at(row, i).empty());
  return is_blank || (row.cells.front().empty() && index > header.row + 1) || is_over_units;
}

}  // namespace

std::vector<Heading> headings_of(const Record& row, const Table::Wanted& wanted) {
  const auto heading_of = [&](std::string_view cell) {
    Heading heading = parse_heading(cell);
    heading.wanted =
        !heading.text.empty() && heading.text.size() < longest_heading && wanted(heading);
    return heading;
  };
  std::vector<Heading> headings;
  for (const std::string& cell : row.cells) {
    Heading& heading = headings.emplace_back(heading_of(cell));
    if (heading.wanted || headings.size() > 1 || !cell.starts_with('#')) continue;
    // A header that is written as a comment.
    if (Heading plain = heading_of(cell.substr(1)); plain.wanted || cell.starts_with("# "))
      heading = std::move(plain);
  }
  while (!headings.empty() && headings.back().text.empty()) headings.pop_back();
  return headings;
}

bool has_reading(const Record& row, const std::vector<Heading>& headings) {
  for (std::size_t i = 0; i < headings.size(); ++i) {
    if (headings[i].wanted && is_numeral(cell_at(row, i))) return true;
  }
  return false;
}

bool is_rule(const Record& row) {
  return std::ranges::all_of(row.cells, [](const std::string& cell) {
    return cell.find_first_not_of("-=_*+:| ") == std::string::npos;
  });
}

Header find_header(const Rows& rows, const Table::Wanted& wanted, bool is_ragged) {
  std::vector<std::size_t> counts;
  counts.reserve(rows.size());
  for (const Record& row : rows) counts.push_back(distinct_wanted(headings_of(row, wanted)));
  const bool has_wanted = std::ranges::any_of(counts, [](std::size_t n) { return n > 0; });
  Header best;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (has_wanted && counts[i] == 0) continue;
    Header header{i, headings_of(rows[i], wanted), {.wanted = counts[i]}};
    if (!has_wanted) header.merit.width = header.headings.size();
    for (std::size_t k = i + 1; has_wanted && k < rows.size() && !header.merit.has_data; ++k) {
      const Record& row = rows[k];
      if (is_ragged ? row.cells.size() > 1 && std::ranges::any_of(row.cells, is_numeral)
                    : has_reading(row, header.headings)) {
        header.merit = {true, counts[i], !is_label(row.cells.front())};
        header.first_data = k;
      } else if (counts[k] > 0 && k > i + 1 && row.cells != rows[i].cells) {
        break;
      }
    }
    const bool is_nearer =
        header.merit == best.merit && header.merit.has_data && header.first_data == best.first_data;
    if (header.merit > best.merit || is_nearer) best = std::move(header);
  }
  return best;
}

std::size_t read_units(const Rows& rows, Header& header, const std::string& source) {
  std::vector<Heading>& headings = header.headings;
  std::size_t end = header.row + 1;
  bool has_units = false;
  for (; end < rows.size() && end <= header.row + most_rows_below; ++end) {
    const Record& row = rows[end];
    if (!has_units && is_unit_row(row, headings)) {
      take_unit_row(row, headings, source);
      has_units = true;
      continue;
    }
    const bool is_over_units = end + 1 < rows.size() && is_unit_row(rows[end + 1], headings);
    if (!is_subheading(rows, end, header, is_over_units) && !(is_rule(row) && is_over_units)) break;
  }
  for (std::size_t i = 0; i < headings.size(); ++i) {
    Heading& heading = headings[i];
    // The top of a merged cell.
    if (heading.text.empty() && header.row > 0 && is_label(cell_at(rows[header.row - 1], i)) &&
        rows[header.row - 1].line + 1 == rows[header.row].line)
      heading = parse_heading(cell_at(rows[header.row - 1], i));
    if (!heading.unit.empty() || (!heading.wanted && i >= columns_hinted)) continue;
    if (header.merit.has_data && i < rows[header.first_data].formats.size()) {
      const Record& data = rows[header.first_data];
      heading.hints.insert(heading.hints.begin(), {unit_in(data.formats[i].literal), data.line});
    }
    for (std::size_t k = header.row; k-- > 0;) add_hints(rows[k], header.row - k, i, heading);
  }
  for (Heading& heading : headings)
    std::erase_if(heading.hints, [](const UnitHint& hint) { return hint.unit.empty(); });
  return end;
}

}  // namespace dptrain::tables
