#pragma once

// What the headings of a table say, where there is no case to say it.

#include "cases/tables/readings.hpp"

namespace dptrain {

/// The table's headings, with those that --column adds or replaces. `is_known` finds their row.
std::vector<Heading> headings_in(const std::string& path, const TableOptions& options,
                                 const Table::Wanted& is_known);

/// What a unit measures. A pressure is a difference, unless its unit is a gauge's.
Dimension dimension_of_unit(const std::string& symbol);

}  // namespace dptrain
