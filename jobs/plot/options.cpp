#include "jobs/plot/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace dptrain {
namespace {

bool has_points(const PlotRequest& request) {
  return !request.points.path.empty() || !request.space.measured.empty();
}

std::array<std::pair<const char*, bool>, 3> marking_flags(const PlotRequest& request) {
  return {{{"--group", !request.group.empty()},
           {"--colour", !request.colour.empty()},
           {"--points-name", !request.points_name.empty()}}};
}

}  // namespace

void check_options_of_kind(const PlotRequest& request, std::string_view kind) {
  const auto only_for = [&](std::initializer_list<std::string_view> takers, const char* flag,
                            bool given) {
    if (given && std::ranges::find(takers, kind) == takers.end())
      throw InputError(flag, fmt::format("a {} plot does not take it; it is for {}", kind,
                                         fmt::join(takers, ", ")));
  };
  only_for({"space"}, "--ratio", request.space.ratio);
  only_for({"space"}, "--normalised", request.space.normalised);
  only_for({"space"}, "--sensors", !request.space.sensors.empty());
  only_for({"space"}, "--gas-levels", !request.gas_levels.empty());
  only_for({"space"}, "--flow-levels", !request.flow_levels.empty());
  only_for({"space", "profile"}, "a second INPUT", !request.others.empty());
  only_for({"space", "profile"}, "--vary", !request.vary.empty());
  only_for({"space", "profile"}, "--names", !request.names.empty());
  only_for({"space", "profile", "correlations"}, "--models", !request.models.empty());
  only_for({"space", "profile", "parity"}, "--points", has_points(request));
  for (const auto& [flag, given] : marking_flags(request))
    only_for({"space", "profile", "parity"}, flag, given);
  only_for({"space", "parity"}, "--window", !request.points.window.empty());
  only_for({"map", "correlations", "parity", "series"}, "--quantity", !request.quantity.empty());
  only_for({"map"}, "--axes", !request.axes.empty());
  only_for({"map"}, "--at", !request.at.empty());
  only_for({"parity"}, "--band", request.band != PlotRequest().band);
}

void check_options_of_input(const PlotRequest& request, std::string_view kind, bool has_case,
                            std::vector<std::string>& warnings) {
  const auto needs = [](bool met, const char* what, const char* flag, bool given) {
    if (given && !met) throw InputError(flag, fmt::format("needs {}", what));
  };
  const TableRequest& points = request.points;
  needs(has_case, "a case, and the input is a table", "--set", !request.settings.empty());
  needs(has_case || kind == "profile", "a case, and the input is a table", "--points",
        has_points(request));
  for (const auto& [flag, given] : marking_flags(request))
    needs(has_points(request) || (kind == "parity" && !has_case), "--points", flag, given);
  const bool reads_table = !has_case || !points.path.empty();
  needs(reads_table, "a table", "--column", !points.options.columns.empty());
  needs(reads_table, "a table", "--where", !points.options.where.empty());
  needs(reads_table, "a table", "--decimal", points.options.decimal_mark != 0);
  needs(reads_table, "a table", "--worksheet", !points.options.worksheet.empty());
  needs(reads_table, "a table", "--missing", !points.options.missing.empty());
  const auto names_time = [](const std::string& mapping) {
    return same_name(split(mapping, '=').front(), "time");
  };
  for (const auto& [flag, given] :
       {std::pair("--time-format", !points.options.time_format.empty()),
        {"--column time", std::ranges::any_of(points.options.columns, names_time)}}) {
    needs(!points.path.empty() || kind == "series", "a log, or a series of results", flag, given);
    if (given && kind != "series" && points.window.empty())
      warnings.push_back(
          fmt::format("{} has no effect: only --window uses the points' times", flag));
  }
  needs(!points.path.empty(), "--points", "--window", !points.window.empty());
}

}  // namespace dptrain
