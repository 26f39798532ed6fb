#include "jobs/plot/headings.hpp"

#include "base/error.hpp"

namespace dptrain {

std::vector<Heading> headings_in(const std::string& path, const TableOptions& options,
                                 const Table::Wanted& is_known) {
  std::vector<Heading> headings =
      Table(path, is_known, options.decimal_mark, options.worksheet).headings();
  for (const std::string& mapping : options.columns) {
    const auto [name, text] = split_mapping(mapping);
    const Heading asked = parse_heading(text);
    Heading* heading = find_named(headings, asked.name);
    if (heading == nullptr) heading = find_named(headings, name);
    if (heading == nullptr) heading = &headings.emplace_back();
    *heading = {name, name, asked.unit.empty() ? heading->unit : asked.unit};
  }
  return headings;
}

Dimension dimension_of_unit(const std::string& symbol) {
  if (symbol.empty()) return Dimension::none;
  if (const std::optional<Unit> pressure = find_unit(symbol, Dimension::pressure))
    return pressure->offset == 0 ? Dimension::pressure_difference : Dimension::pressure;
  const std::vector<Dimension> dimensions = dimensions_of(symbol);
  return dimensions.empty() ? Dimension::none : dimensions.front();
}

}  // namespace dptrain
