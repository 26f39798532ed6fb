// Finds a table's header, separator, units and decimal mark, and reads its rows.

#include "cases/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

constexpr std::size_t longest_line = 1'000'000;
constexpr std::size_t most_cells = 16384;
constexpr std::size_t lines_searched = 200;
constexpr std::size_t most_lines_in_cell = 20;
constexpr std::size_t most_bytes_ahead = 8'000'000;

/// Returns false if the line ends inside quotes.
bool split_cells(std::string_view line, char delimiter, std::vector<std::string>& cells) {
  cells.clear();
  for (std::size_t i = 0; i <= line.size() && cells.size() <= most_cells; ++i) {
    std::string& cell = cells.emplace_back();
    while (i < line.size() && line[i] == ' ') ++i;
    for (bool quoted = i < line.size() && line[i] == '"'; quoted;) {
      const std::size_t close = line.find('"', i + 1);
      if (close == std::string_view::npos) return false;
      cell += line.substr(i + 1, close - i - 1);
      i = close + 1;
      quoted = i < line.size() && line[i] == '"';
      if (quoted) cell += '"';
    }
    const std::size_t end = std::min(line.find(delimiter, i), line.size());
    cell += trimmed(line.substr(i, end - i));
    i = end;
  }
  return true;
}

bool is_blank(const std::string& cell) { return cell.empty(); }

std::vector<Heading> headings_of(const std::vector<std::string>& cells,
                                 const Table::Wanted& wanted) {
  std::vector<Heading> headings;
  for (const std::string& cell : cells) {
    headings.push_back(parse_heading(cell));
    headings.back().wanted = !cell.empty() && cell.size() < 300 && wanted(headings.back());
  }
  while (!headings.empty() && headings.back().text.empty()) headings.pop_back();
  return headings;
}

/// More wanted headings make a better header; with none, more headings of any sort do.
std::size_t score(const std::vector<Heading>& headings) {
  const auto wanted = static_cast<std::size_t>(std::ranges::count_if(headings, &Heading::wanted));
  return wanted > 0 ? wanted + 2 * most_cells : headings.size();
}

double number_with_comma(std::string cell) {
  if (cell.find('.') != std::string::npos) return not_a_number;
  std::ranges::replace(cell, ',', '.');
  return parse_number(cell);
}

/// Whether the one mark in a number could as well group thousands, as in 12,500.
bool could_group(std::string_view cell, char mark) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && cell[0] != '0';
}

}  // namespace

Heading parse_heading(std::string_view text) {
  text = trimmed(text);
  Heading heading{std::string(text), std::string(text), {}};
  const std::size_t open = text.ends_with(']') ? text.rfind('[') : text.find('(');
  if ((text.ends_with(']') || text.ends_with(')')) && open != std::string_view::npos) {
    heading.name = trimmed(text.substr(0, open));
    heading.unit = trimmed(text.substr(open + 1, text.size() - open - 2));
  }
  return heading;
}

Table::Table(const std::string& path, const Wanted& wanted, char decimal_mark)
    : source_(path == "-" ? "standard input" : path), decimal_mark_(decimal_mark) {
  auto input = open_input(path);
  std::string magic(4, '\0');
  if (std::error_code ignored; path != "-" && std::filesystem::is_regular_file(path, ignored)) {
    input->read(magic.data(), 4);
    input->clear();
    input->seekg(0);
  }
  if (magic == "\xD0\xCF\x11\xE0")
    throw InputError(path, "is an old or a locked Excel file; save it as xlsx or CSV");
  if (magic == "PK\x03\x04") {
    sheet_ = std::make_unique<Worksheet>(path);
  } else {
    text_ = std::make_unique<LineReader>(std::move(input), source_, longest_line);
  }
  start(wanted);
}

Table::Table(std::unique_ptr<std::istream> input, std::string source, const Wanted& wanted,
             char decimal_mark)
    : source_(std::move(source)),
      text_(std::make_unique<LineReader>(std::move(input), source_, longest_line)),
      decimal_mark_(decimal_mark) {
  start(wanted);
}

void Table::start(const Wanted& wanted) {
  if (sheet_) {
    find_sheet_header(wanted);
  } else {
    find_text_header(wanted);
  }
  if (headings_.empty()) throw InputError(source_, "is empty");
  if (headings_.size() > most_cells)
    throw InputError(source_, fmt::format("has more than {} columns", most_cells));
  Record record;
  for (std::size_t bytes = 0;
       sample_.size() < lines_searched && bytes < most_bytes_ahead && read(record);) {
    for (const std::string& cell : record.cells) bytes += cell.size() + sizeof(std::string);
    sample_.push_back(record);
  }
  for (Record& row : sample_) row.cells.resize(std::max(row.cells.size(), headings_.size()));
  take_unit_row();
  check_sample();
  if (decimal_mark_ == 0) choose_decimal_mark();
}

void Table::find_text_header(const Wanted& wanted) {
  std::size_t header = 0;
  std::size_t bytes = 0;
  std::vector<std::string> cells;
  for (std::string line;
       lines_.size() < lines_searched && bytes < most_bytes_ahead && text_->next(line);) {
    if (line.find('\0') != std::string::npos) throw InputError(source_, "is not a text file");
    bytes += line.size();
    lines_.push_back(line);
    for (const char delimiter : {';', '\t', ','}) {
      split_cells(line, delimiter, cells);
      std::vector<Heading> candidate = headings_of(cells, wanted);
      if (score(candidate) <= score(headings_)) continue;
      headings_ = std::move(candidate);
      delimiter_ = delimiter;
      header = lines_.size();
    }
  }
  lines_.erase(lines_.begin(), lines_.begin() + static_cast<std::ptrdiff_t>(header));
}

void Table::find_sheet_header(const Wanted& wanted) {
  std::deque<Record> rows;
  Record record;
  for (std::size_t i = 0; i < lines_searched && read(record); ++i) {
    rows.push_back(record);
    std::vector<Heading> candidate = headings_of(record.cells, wanted);
    if (score(candidate) <= score(headings_)) continue;
    headings_ = std::move(candidate);
    rows.clear();
  }
  sample_ = std::move(rows);
}

bool Table::read_line(std::string& line) {
  if (lines_.empty()) return text_->next(line);
  line = std::move(lines_.front());
  lines_.pop_front();
  return true;
}

bool Table::read(Record& record) {
  do {
    if (sheet_) {
      record.line = sheet_->next(record.cells);
      if (record.line == 0) return false;
      continue;
    }
    std::string line;
    if (!read_line(line)) return false;
    record.line = text_->line_number() - lines_.size();
    // A quoted cell may run over several lines. A quote that never closes spoils one row only.
    std::vector<std::string> more;
    for (std::string joined = line; !split_cells(joined, delimiter_, record.cells);
         joined.append("\n").append(more.back())) {
      if (std::string next;
          more.size() < most_lines_in_cell && joined.size() < longest_line && read_line(next)) {
        more.push_back(std::move(next));
        continue;
      }
      lines_.insert(lines_.begin(), more.begin(), more.end());
      record.cells = split(line, delimiter_);
      break;
    }
  } while (std::ranges::all_of(record.cells, is_blank));
  while (record.cells.size() > headings_.size() && record.cells.back().empty() &&
         !headings_.empty())
    record.cells.pop_back();
  return true;
}

void Table::take_unit_row() {
  if (sample_.empty()) return;
  std::vector<std::string> units = sample_.front().cells;
  bool named = false;
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    if (const Heading bracketed = parse_heading(units[i]); bracketed.name.empty())
      units[i] = bracketed.unit;
    if (!headings_[i].wanted || units[i].empty() || units[i] == "1" || units[i] == "-") continue;
    if (!std::isnan(split_quantity(units[i]).first)) return;
    named = named || is_unit(units[i]);
  }
  if (!named) return;
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    Heading& heading = headings_[i];
    if (units[i].empty() || units[i] == heading.unit) continue;
    if (heading.wanted && !heading.unit.empty())
      throw InputError(
          source_, fmt::format("the column {} has a second unit, {}, on the row below; keep one",
                               quote(heading.text), quote(units[i])));
    heading.unit = units[i];
    heading.text += fmt::format(" [{}]", units[i]);
  }
  sample_.pop_front();
}

void Table::check_sample() {
  const auto too_long = [&](const Record& row) { return row.cells.size() > headings_.size(); };
  if (sample_.empty() || !std::ranges::all_of(sample_, too_long)) return;
  throw InputError(
      fmt::format("{}:{}", source_, sample_.front().line),
      fmt::format(
          "the rows have more cells than the {} headings{}", headings_.size(),
          delimiter_ == ',' ? "; with decimal commas, separate the columns by semicolons" : ""));
}

void Table::choose_decimal_mark() {
  // For each mark: a cell that has it, and whether any cell proves it to be the decimal one.
  struct Use {
    std::string example;
    std::size_t count = 0;
    bool certain = false;
  };
  Use point;
  Use comma;
  for (const Record& row : sample_) {
    for (std::size_t i = 0; i < headings_.size(); ++i) {
      const std::string& cell = row.cells[i];
      const std::size_t at = cell.find_first_of(".,");
      if (!headings_[i].wanted || at == std::string::npos ||
          std::isnan(cell[at] == '.' ? parse_number(cell) : number_with_comma(cell)))
        continue;
      Use& use = cell[at] == '.' ? point : comma;
      use = {cell, use.count + 1, use.certain || !could_group(cell, cell[at])};
    }
  }
  const bool semicolons = delimiter_ == ';' && headings_.size() > 1;
  decimal_mark_ = comma.count > point.count ? ',' : '.';
  if (std::min(comma.count, point.count) * 10 > std::max(comma.count, point.count)) {
    throw InputError(
        source_, fmt::format("has both {} and {}; say which mark is the decimal one with --decimal",
                             quote(point.example), quote(comma.example)));
  }
  if (decimal_mark_ == ',' && !comma.certain && !semicolons) {
    throw InputError(source_, fmt::format("the comma in {} may be decimal or may group thousands; "
                                          "give --decimal comma, or remove the grouping",
                                          quote(comma.example)));
  }
  if (comma.count + point.count == 0 && semicolons) decimal_mark_ = 0;
}

bool Table::next(Record& record) {
  if (!sample_.empty()) {
    record = std::move(sample_.front());
    sample_.pop_front();
    return true;
  }
  if (!read(record)) return false;
  record.cells.resize(std::max(record.cells.size(), headings_.size()));
  return true;
}

double Table::number(const std::string& cell) const {
  const bool has_comma =
      decimal_mark_ == ',' || (decimal_mark_ == 0 && cell.find(',') != std::string::npos);
  return has_comma ? number_with_comma(cell) : parse_number(cell);
}

}  // namespace dptrain
