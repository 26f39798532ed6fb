#pragma once

#include "jobs/jobs.hpp"

namespace dptrain {

/// For `plot series`: the figure of a table of results. `quantity` may list several.
Figure series_of_table(const std::string& path, const TableOptions& options,
                       const std::string& quantity, Display display,
                       std::vector<std::string>& warnings);

}  // namespace dptrain
