#pragma once

// Each reader, fed any bytes at all. Refusing them with an `InputError` is the only way to fail.

#include <sstream>

#include "cases/case_file.hpp"
#include "cases/tables/readings.hpp"

namespace dptrain::test {

inline void fuzz_units(const std::string& bytes) {
  const auto dimension = static_cast<Dimension>(
      bytes.size() % (static_cast<std::size_t>(Dimension::flow_coefficient) + 1));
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

}  // namespace dptrain::test
