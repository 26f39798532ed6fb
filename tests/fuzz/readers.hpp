#pragma once

// Each reader, fed any bytes at all. Refusing them with an `InputError` is the only way to fail.

#include <unistd.h>
#include <zip.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "cases/case_file.hpp"
#include "jobs/jobs.hpp"
#include "solver/log/timeline.hpp"

namespace dptrain::test {

inline void fuzz_units(const std::string& bytes) {
  const auto dimension = static_cast<Dimension>(
      bytes.size() % (static_cast<std::size_t>(Dimension::specific_energy) + 1));
  if (is_unit(bytes)) parse_unit(bytes, dimension, "unit");
  parse_quantity(bytes, {.name = "key", .dimension = dimension, .usual = {0.01, 100}}, "key");
}

/// What follows a form feed is a setting.
inline void fuzz_case(const std::string& bytes) {
  const std::size_t end = bytes.find('\f');
  Document document = parse_document(bytes.substr(0, end), "case");
  if (end != std::string::npos) apply_settings(document, {bytes.substr(end + 1)});
  static_cast<void>(read_case(std::move(document)).resolved.dump());
}

/// Each row's last cell is also tried as an expression.
inline void fuzz_table(const std::string& bytes) {
  static const Case c = load_case("example:dpde").value;
  Table table(std::make_unique<std::istringstream>(bytes), "table",
              [](const Heading& heading) { return column_key(c, heading.name).has_value(); });
  std::vector<Record> rows;
  for (Record row; table.next(row);) rows.push_back(row);
  for (const Record& row : rows)
    Expression(row.cells.back(), names_of(table.headings()))(
        {row.cells, [&](const std::string& cell) { return table.number(cell); }});
}

/// A cell on each line. Each must come out of the timeline, and stand for a time that can be.
inline void fuzz_times(const std::string& bytes) {
  const std::vector<std::string> cells = split(bytes, '\n');
  const std::size_t choice = bytes.size() % 16;
  LogClock clock(
      cells, {.format = std::string(choice < time_formats.size() ? time_formats.at(choice) : "")});
  Timeline timeline(choice % 2 == 0, 4);
  for (const std::string& cell : cells) {
    const double time = clock(cell);
    static_cast<void>(clock.style().text(time) + duration_text(clock.typed(cell).first));
    timeline.add(time, cell.size());
  }
  timeline.finish();
  std::size_t rows = 0;
  for (Moment moment; timeline.next(moment); ++rows) {
    if (!(moment.seconds >= 0 && moment.seconds < infinity))
      throw std::logic_error("a row's time is wrong");
  }
  if (rows != cells.size()) throw std::logic_error("a row is lost");
}

/// A file that lasts as long as the object.
struct ScratchFile {
  std::string path =
      std::filesystem::temp_directory_path() / ("dptrain-fuzz-" + std::to_string(getpid()));

  ScratchFile() = default;
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { std::remove(path.c_str()); }

  /// As rows, in windows, or with zeros.
  void read_as_log(std::size_t choice) const {
    static const Case c = load_case("example:dpde").value;
    TableRequest request{path, {}, std::array{"", "2 min", "3", ""}.at(choice % 4)};
    if (choice % 4 == 3) request.no_flow = {"10:00 to 10:01", "dp1 < 1"};
    read_table(c, request);
  }
};

inline void fuzz_log(const std::string& bytes) {
  const ScratchFile file;
  std::ofstream(file.path, std::ios::binary) << bytes;
  file.read_as_log(bytes.size());
}

/// The workbook's parts are parted by form feeds, and are packed here: changed at random, an
/// archive would only fail its checksums.
inline void fuzz_workbook(const std::string& bytes) {
  const ScratchFile file;
  const std::vector<std::string> parts = split(bytes, '\f');
  constexpr std::array names{"xl/workbook.xml", "xl/_rels/workbook.xml.rels",
                             "xl/styles.xml",   "xl/strings.xml",
                             "xl/old.xml",      "xl/data.xml"};
  zip_t* archive = zip_open(file.path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (std::size_t i = 0; i < std::min(parts.size(), names.size()); ++i) {
    zip_file_add(archive, names.at(i),
                 zip_source_buffer(archive, parts[i].data(), parts[i].size(), 0), 0);
    zip_set_file_compression(archive, i, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  file.read_as_log(bytes.size());
}

}  // namespace dptrain::test
