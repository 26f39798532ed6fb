#pragma once

// What a plot is drawn from: its inputs, each once for every closure and value that is overlaid.

#include "jobs/jobs.hpp"

namespace dptrain {

struct PlotSource {
  std::string path;
  std::optional<CaseFile> file = {};  ///< Nothing, for a table.
  bool is_stored_map = false;         ///< Its results can be read, and need not be computed.
  std::string name = {};              ///< In an overlay.
};

std::vector<PlotSource> sources_of(const PlotRequest& request, bool overlays_models);

/// The texts of a list of quantities. Where only the last has a unit, it is given to all.
std::vector<std::string> with_shared_unit(std::vector<std::string> quantities);

}  // namespace dptrain
