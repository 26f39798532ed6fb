// Puts a table's reading together. The first rows choose the sheet, the delimiter, the header and
// the decimal mark; the rest stream past the lines that are no data.

#include "cases/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "cases/tables/header.hpp"
#include "cases/tables/non_data_rows.hpp"
#include "cases/tables/spool.hpp"
#include "cases/tables/tag_list.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

using tables::Header;
using tables::Rows;

/// The header is looked for in this many rows, or if they hold none, in the larger number.
constexpr std::array<std::size_t, 2> rows_searched{200, 2000};
constexpr std::size_t rows_sampled = 200;

/// What some first rows are best read as.
struct Interpretation {
  Header header;
  std::optional<tables::TagLayout> tags;

  Interpretation(const Rows& rows, const Table::Wanted& wanted, bool is_ragged = false)
      : header(tables::find_header(rows, wanted, is_ragged)),
        tags(tables::find_tag_list(rows, wanted)) {
    if (!tags) return;
    // A list of settings above a table may look like one of tags.
    const bool has_table = header.merit.has_data && header.row != tags->row &&
                           !tables::is_numeral(tables::cell_at(rows[header.row], tags->value));
    if (has_table || (header.merit.has_data && header.merit.wanted > tags->tags)) {
      tags.reset();
    } else {
      header = {.row = tags->row, .merit = {true, tags->tags, true}};
    }
  }
};

double number_with_comma(std::string_view cell) {
  return cell.find('.') == std::string_view::npos ? tables::number_in(cell) : not_a_number;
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

struct Table::Parts {
  tables::RowSource read_row;
  std::unique_ptr<tables::NonDataRows> non_data;
  Spool kept;
  std::size_t place = 0;  // in `kept`
  bool is_keeping = false;
};

Table::Table(const std::string& path, const Wanted& wanted, char decimal_mark,
             const std::string& worksheet)
    : source_(path == "-" ? "standard input" : path),
      parts_(std::make_unique<Parts>()),
      decimal_mark_(decimal_mark) {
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
    open_sheet(worksheet, wanted);
  } else if (!worksheet.empty()) {
    throw InputError("--worksheet", fmt::format("{} is text, and has no sheets", source_));
  } else {
    open_text(std::move(input), wanted);
  }
  start(wanted);
}

Table::Table(std::unique_ptr<std::istream> input, std::string source, const Wanted& wanted,
             char decimal_mark)
    : source_(std::move(source)), parts_(std::make_unique<Parts>()), decimal_mark_(decimal_mark) {
  open_text(std::move(input), wanted);
  start(wanted);
}

Table::Table(Table&& other) noexcept = default;
Table& Table::operator=(Table&& other) noexcept = default;
Table::~Table() = default;

void Table::open_text(std::unique_ptr<std::istream> input, const Wanted& wanted) {
  const auto text = std::make_shared<tables::TextRows>(std::move(input), source_);
  parts_->read_row = [text](Record& row) { return text->read(row); };
  Header::Merit best;
  for (const std::size_t lines : rows_searched) {
    if (best.has_data) break;
    for (const char delimiter : {';', '\t', ',', '|', tables::wide_spaces, tables::any_spaces}) {
      const bool is_aligned = tables::is_aligned(delimiter);
      // Spaces part the cells only if nothing else does.
      if (is_aligned && best.has_data && best.wanted > 1 && !tables::is_aligned(delimiter_)) break;
      const Rows rows = text->preview(delimiter, lines);
      const Header header = Interpretation(rows, wanted, is_aligned).header;
      if (header.merit <= best || (is_aligned && !header.merit.has_data)) continue;
      best = header.merit;
      delimiter_ = delimiter;
      header_line_ = rows[header.row].line;
    }
  }
  text->choose(delimiter_, header_line_);
  tables::read_ahead(parts_->read_row, sample_, header_line_ + rows_sampled);
}

void Table::open_sheet(const std::string& name, const Wanted& wanted) {
  const auto workbook = std::make_shared<Worksheet>(source_);
  parts_->read_row = [workbook](Record& row) { return tables::read_sheet_row(*workbook, row); };
  const std::vector<SheetName>& sheets = workbook->sheets();
  const SheetName* named =
      name.empty() ? nullptr : &require_named(sheets, name, "--worksheet", "sheet");
  const bool all_hidden = std::ranges::all_of(sheets, &SheetName::is_hidden);
  std::vector<std::pair<Header::Merit, std::size_t>> tried;
  const auto look_at = [&](std::size_t index) {
    workbook->open(index);
    sample_.clear();
    Header header;
    for (const std::size_t rows : rows_searched) {
      if (header.merit.has_data) break;
      tables::read_ahead(parts_->read_row, sample_, rows);
      header = Interpretation(sample_, wanted).header;
    }
    return header.merit;
  };
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    if (named == nullptr ? !sheets[i].is_hidden || all_hidden : named == &sheets[i])
      tried.emplace_back(look_at(i), i);
  }
  const auto [best, index] =
      *std::ranges::max_element(tried, {}, [](const auto& t) { return t.first; });
  sheet_ = sheets[index].name;
  for (const auto& [merit, other] : tried) {
    if (other != index && merit.has_data && 2 * merit.wanted > best.wanted && notes_.size() < 5)
      notes_.push_back(
          fmt::format("{}: the sheet {} has readings too, and is not read; choose with --worksheet",
                      source_, quote(sheets[other].name)));
  }
  if (index != tried.back().second) look_at(index);
}

void Table::start(const Wanted& wanted) {
  Interpretation reading(sample_, wanted);
  if (reading.tags) {
    parts_->read_row =
        gather_tags(*reading.tags, std::exchange(sample_, {}), parts_->read_row, wanted, source_);
    tables::read_ahead(parts_->read_row, sample_, rows_sampled);
    reading.header = tables::find_header(sample_, wanted);
    is_tag_list_ = true;
  }
  Header& header = reading.header;
  if (header.headings.empty()) throw InputError(source_, "is empty");
  if (header.headings.size() > tables::most_cells)
    throw InputError(source_, fmt::format("has more than {} columns", tables::most_cells));
  header_line_ = sample_[header.row].line;
  const std::size_t end = read_units(sample_, header, source_);
  parts_->non_data = std::make_unique<tables::NonDataRows>(
      source_, sample_, end, header.merit.has_data ? sample_[header.first_data] : Record{});
  headings_ = std::move(header.headings);
  sample_.erase(sample_.begin(), sample_.begin() + static_cast<std::ptrdiff_t>(end));
  tables::read_ahead(parts_->read_row, sample_, rows_sampled);
  check_sample();
  if (decimal_mark_ == 0) choose_decimal_mark();
}

void Table::check_sample() {
  const auto too_long = [&](const Record& row) {
    return tables::filled_width(row) > headings_.size();
  };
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
      const std::string& cell = tables::cell_at(row, i);
      const std::size_t at = cell.find_first_of(".,");
      const bool is_text = i >= row.formats.size() || !row.formats[i].is_number;
      if (!headings_[i].wanted || !is_text || at == std::string::npos ||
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

std::vector<std::string> Table::notes() const {
  std::vector<std::string> notes = notes_;
  if (lines_skipped() > 0) notes.push_back(parts_->non_data->note());
  return notes;
}

std::size_t Table::lines_skipped() const { return parts_->non_data->count(); }

void Table::set_unit(std::size_t column, const UnitHint& hint) {
  Heading& heading = headings_.at(column);
  if (hint.is_guess)
    notes_.push_back(
        fmt::format("{}: the column {} has no unit of its own, and is read in the {} of line {}",
                    source_, quote(heading.text), hint.unit, hint.line));
  heading.unit = hint.unit;
  heading.text += fmt::format(" [{}]", hint.unit);
}

/// A workbook's numbers are written as its texts would be, so that one rule reads both.
void Table::show_numbers(Record& record) const {
  for (std::size_t i = 0; i < std::min(record.formats.size(), headings_.size()); ++i) {
    std::string& cell = record.cells[i];
    if (record.formats[i].is_percent && (headings_[i].wanted || headings_[i].unit == "%"))
      cell = tables::percent_text(cell);
    // A column that has its unit from its first cell's format follows each other cell's.
    const std::string& literal = record.formats[i].literal;
    const Heading& heading = headings_[i];
    if (!heading.hints.empty() && heading.hints.front().line > header_line_ &&
        heading.hints.front().unit == heading.unit && !literal.empty() && literal != heading.unit &&
        is_unit(literal))
      cell += " " + literal;
    if (record.formats[i].is_number && decimal_mark_ == ',') std::ranges::replace(cell, '.', ',');
  }
  record.formats.clear();
}

bool Table::read(Record& record) {
  do {
    if (!sample_.empty()) {
      record = std::move(sample_.front());
      sample_.pop_front();
    } else if (!parts_->read_row(record)) {
      return false;
    }
  } while (parts_->non_data->skips(record, headings_));
  record.cells.resize(std::max(tables::filled_width(record), headings_.size()));
  show_numbers(record);
  return true;
}

bool Table::next(Record& record) {
  Parts& parts = *parts_;
  if (parts.place < parts.kept.size()) {
    record.line = parts.kept.read(parts.place, record.cells);
    return true;
  }
  if (!read(record)) return false;
  if (parts.is_keeping) parts.kept.append(record.line, record.cells);
  parts.place = parts.kept.size();
  return true;
}

void Table::keep_rows() { parts_->is_keeping = true; }

void Table::rewind() {
  parts_->is_keeping = false;
  parts_->place = 0;
}

double Table::number(const std::string& cell) const {
  if (tables::has_padded_sign(cell)) return number(tables::without_padding(cell));
  const bool is_percent = cell.ends_with('%');
  const std::string_view digits(cell.data(), cell.size() - (is_percent ? 1 : 0));
  const bool has_comma =
      decimal_mark_ == ',' || (decimal_mark_ == 0 && cell.find(',') != std::string::npos);
  return (has_comma ? number_with_comma(digits) : parse_number(digits)) / (is_percent ? 100 : 1);
}

}  // namespace dptrain
