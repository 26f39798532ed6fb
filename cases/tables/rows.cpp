#include "cases/tables/rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "cases/tables/stamps.hpp"
#include "cases/units.hpp"

namespace dptrain::tables {
namespace {

constexpr std::size_t longest_line = 1'000'000;
constexpr std::size_t most_lines_in_cell = 20;

using Spans = std::vector<std::pair<std::size_t, std::size_t>>;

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

/// Where each run of text starts and ends. One in quotes or brackets may hold spaces.
Spans words_of(std::string_view line, char delimiter) {
  Spans words;
  for (std::size_t start = line.find_first_not_of(" \t"), end = 0;
       start != std::string_view::npos && words.size() <= most_cells;
       start = line.find_first_not_of(" \t", end)) {
    const std::size_t kind = std::string_view("\"[(").find(line[start]);
    const std::size_t close =
        kind < 3 ? line.substr(0, start + 200).find("\"])"[kind], start + 1) : std::string::npos;
    const bool joins = !words.empty() && start == end + 1 && line[end] == ' ' &&
                       (delimiter == wide_spaces ||
                        (kind > 0 && kind < 3 && line[words.back().first] != line[start]));
    end = std::min(line.find_first_of(" \t", close < line.size() ? close : start), line.size());
    if (!joins) words.emplace_back(start, end);
    words.back().second = end;
  }
  // A header is often written as a comment.
  if (!words.empty() && line.substr(words[0].first, words[0].second - words[0].first) == "#")
    words.erase(words.begin());
  return words;
}

/// Joins a date, its clock and its zone, until the words are no more than `count`.
void join_stamps(std::string_view line, Spans& words, std::size_t count) {
  StampReader stamp_in;
  for (std::size_t i = 0; i + 1 < words.size() && words.size() > count;) {
    const std::string_view both = line.substr(words[i].first, words[i + 1].second - words[i].first);
    const char next = line[words[i + 1].first];
    if (both.find(':') != std::string_view::npos && next != '-' && next != '+' && stamp_in(both)) {
      words[i].second = words[i + 1].second;
      words.erase(words.begin() + static_cast<std::ptrdiff_t>(i) + 1);
    } else {
      ++i;
    }
  }
}

}  // namespace

void read_ahead(const RowSource& read, Rows& rows, std::size_t count) {
  std::size_t bytes = 0;
  for (Record row; rows.size() < count && bytes < most_bytes_ahead && read(row);) {
    for (const std::string& cell : row.cells) bytes += cell.size() + sizeof(std::string);
    rows.push_back(row);
  }
}

TextRows::TextRows(std::unique_ptr<std::istream> input, const std::string& source)
    : source_(source), reader_(std::move(input), source, longest_line) {}

Rows TextRows::preview(char delimiter, std::size_t lines) {
  for (std::string line;
       held_.size() < lines && held_bytes_ < most_bytes_ahead && reader_.next(line);) {
    if (line.find('\0') != std::string::npos) throw InputError(source_, "is not a text file");
    held_bytes_ += line.size();
    held_.push_back(line);
  }
  std::deque<std::string> held = held_;
  delimiter_ = delimiter;
  is_previewing_ = true;
  Rows rows;
  read_ahead([this](Record& row) { return read(row); }, rows, lines);
  is_previewing_ = false;
  held_ = std::move(held);
  line_ = 0;
  return rows;
}

void TextRows::choose(char delimiter, std::size_t header_line) {
  delimiter_ = delimiter;
  if (is_aligned(delimiter)) columns_ = words_of(held_.at(header_line - 1), delimiter);
}

bool TextRows::read_line(std::string& line) {
  if (held_.empty()) return !is_previewing_ && reader_.next(line);
  line = std::move(held_.front());
  held_.pop_front();
  return true;
}

void TextRows::split_aligned(const std::string& line, std::vector<std::string>& cells) const {
  const auto text_of = [&](const Span& word) {
    const std::string text = line.substr(word.first, word.second - word.first);
    return text.size() > 1 && text.front() == '"' && text.back() == '"'
               ? text.substr(1, text.size() - 2)
               : text;
  };
  Spans words = words_of(line, delimiter_);
  if (!columns_.empty() && words.size() != columns_.size()) {
    words = words_of(line, any_spaces);
    join_stamps(line, words, columns_.size());
  }
  cells.clear();
  if (words.size() >= columns_.size()) {
    std::ranges::transform(words, std::back_inserter(cells), text_of);
    return;
  }
  // Some cells are blank. Unless each word stands under one heading, nothing says which.
  cells.resize(columns_.size());
  for (const Span& word : words) {
    const auto first = std::ranges::upper_bound(columns_, word.first, {}, &Span::second);
    const auto last = std::ranges::lower_bound(columns_, word.second, {}, &Span::first);
    const auto column = static_cast<std::size_t>(first - columns_.begin());
    if (last - first != 1 || !cells[column].empty()) {
      cells = {std::string(trimmed(line))};
      return;
    }
    cells[column] = text_of(word);
  }
}

bool TextRows::read(Record& record) {
  do {
    std::string line;
    if (!read_line(line)) return false;
    record.line = ++line_;
    if (is_aligned(delimiter_)) {
      split_aligned(line, record.cells);
      continue;
    }
    // A quoted cell may run over several lines. A quote that never closes spoils one row only.
    std::vector<std::string> more;
    for (std::string joined = line; !split_cells(joined, delimiter_, record.cells);
         joined.append("\n").append(more.back())) {
      if (std::string next;
          more.size() < most_lines_in_cell && joined.size() < longest_line && read_line(next)) {
        more.push_back(std::move(next));
        continue;
      }
      held_.insert(held_.begin(), more.begin(), more.end());
      more.clear();
      record.cells = split(line, delimiter_);
      break;
    }
    line_ += more.size();
  } while (filled_width(record) == 0);
  return true;
}

bool read_sheet_row(Worksheet& sheet, Record& record) {
  do {
    record.line = sheet.next(record.cells, record.formats);
  } while (record.line != 0 && filled_width(record) == 0);
  return record.line != 0;
}

double number_in(std::string_view cell) {
  std::string pointed(cell);
  std::ranges::replace(pointed, ',', '.');
  return parse_number(pointed);
}

bool is_numeral(const std::string& cell) {
  std::string text(trimmed(has_padded_sign(cell) ? without_padding(cell) : cell));
  if (text.ends_with('%')) text.pop_back();
  return !std::isnan(number_in(text));
}

std::string percent_text(std::string_view share) {
  return fmt::format("{:.15g}%", 100 * parse_number(share));
}

bool is_label(std::string_view cell) {
  if (cell.empty() || !std::isnan(split_quantity(cell).first)) return false;
  return cell.find_first_of("0123456789") == std::string_view::npos || !StampReader()(cell);
}

const std::string& cell_at(const Record& row, std::size_t column) {
  static const std::string blank;
  return column < row.cells.size() ? row.cells[column] : blank;
}

std::size_t filled_width(const Record& row) {
  std::size_t width = row.cells.size();
  while (width > 0 && row.cells[width - 1].empty()) --width;
  return width;
}

}  // namespace dptrain::tables
