#pragma once

// Which options each kind of plot takes. One that would be ignored is an `InputError`.

#include "jobs/jobs.hpp"

namespace dptrain {

inline constexpr std::array<std::string_view, 7> plot_kinds{
    "space", "profile", "map", "resolution", "correlations", "parity", "series"};

void check_options_of_kind(const PlotRequest& request, std::string_view kind);
/// Unless it `has_case`, an input is a table.
void check_options_of_input(const PlotRequest& request, std::string_view kind, bool has_case,
                            std::vector<std::string>& warnings);

}  // namespace dptrain
