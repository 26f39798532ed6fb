#pragma once

// The figure of a map, whether that is computed from a case or was saved as HDF5 or as a table.

#include "jobs/plot/sources.hpp"
#include "output/files/grid_slice.hpp"

namespace dptrain {

Figure figure_of_map(const PlotSource& source, const PlotRequest& request, const Context& context,
                     std::vector<std::string>& warnings);

/// A slice of the one quantity of a table that has a row for each point of a grid. Its axes are the
/// first columns, as far as they are named like parameters, and any others that the request names.
/// The table's units are added to `display` before `pick` is called.
GridSlice slice_of_table(const std::string& path, const PlotRequest& request,
                         const SlicePicker& pick, Display& display,
                         std::vector<std::string>& warnings);

}  // namespace dptrain
