// What all jobs share: checked destinations, display units, and parts of the report.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "jobs/jobs.hpp"
#include "output/files/json.hpp"
#include "solver/flow/lanes/batch.hpp"

namespace dptrain {
namespace {

/// On one line, with a space after each comma and colon.
std::string one_line(const Json& json) {
  if (!json.is_structured()) return json.dump();
  std::vector<std::string> parts;
  for (const auto& item : json.items())
    parts.push_back((json.is_object() ? Json(item.key()).dump() + ": " : "") +
                    one_line(item.value()));
  return json.is_object() ? fmt::format("{{{}}}", fmt::join(parts, ", "))
                          : fmt::format("[{}]", fmt::join(parts, ", "));
}

}  // namespace

Destination Context::destination(const std::string& path,
                                 const std::vector<std::string>& extensions) const {
  Destination result{path, force, inputs};
  const bool is_stream = path == "-" || path.starts_with("/dev/");
  if (!extensions.empty() && !is_stream &&
      std::ranges::find(extensions, result.extension()) == extensions.end()) {
    throw InputError(path, fmt::format("its name must end in {}", fmt::join(extensions, " or ")));
  }
  result.check();
  return result;
}

Display display_in(const std::vector<std::string>& units) {
  Display display{.chosen = {}, .shown = std::make_shared<std::atomic<std::uint64_t>>()};
  for (const std::string& symbol : units) {
    if (symbol.empty() || !is_unit(symbol) || find_unit(symbol, Dimension::none)) {
      const std::string doubt = doubt_about(symbol);
      throw InputError("--units", doubt.empty()
                                      ? quote(symbol) + " is not a unit of a measured quantity"
                                      : doubt);
    }
    for (const Dimension dimension : dimensions_of(symbol)) {
      Unit unit = parse_unit(symbol, dimension, "--units");
      // A differential has no gauge.
      if (dimension == Dimension::pressure_difference &&
          parse_unit(symbol, Dimension::pressure, "--units").offset != 0) {
        const std::vector<Unit>& all = units_of(dimension);
        unit = *std::ranges::find(all, unit.scale, &Unit::scale);
      }
      display.chosen[dimension] = {unit.symbol, unit.scale, unit.offset};
    }
  }
  return display;
}

std::vector<std::string> unused_units(const Display& display,
                                      const std::vector<std::string>& units) {
  std::vector<std::string> warnings;
  for (auto symbol = units.begin(); symbol != units.end(); ++symbol) {
    std::string reason = "nothing of its kind is shown";
    for (const Dimension dimension : dimensions_of(*symbol)) {
      if (!display.has_shown(dimension) || reason.empty()) continue;
      const auto later = std::find_if(symbol + 1, units.end(), [&](const std::string& other) {
        return find_unit(other, dimension).has_value();
      });
      reason = later == units.end() ? "" : *later + " takes its place";
    }
    if (!reason.empty())
      warnings.push_back(fmt::format("--units {} has no effect: {}", *symbol, reason));
  }
  return warnings;
}

void Report::describe_engines(const EngineUse& use) {
  json["engine"] = json_of(use);
  engines = fmt::format("{} marches by the batch engine ({}), {} by CVODE", use.batch,
                        batch_instruction_set(), use.cvode);
}

std::string case_text(const Json& json) {
  std::vector<std::string> lines;
  for (const auto& item : json.items()) {
    std::string text = one_line(item.value());
    if (item.value().is_array() && !item.value().empty()) {
      std::vector<std::string> entries;
      for (const Json& entry : item.value()) entries.push_back(one_line(entry));
      text = fmt::format("[\n    {}\n  ]", fmt::join(entries, ",\n    "));
    }
    lines.push_back(Json(item.key()).dump() + ": " + text);
  }
  return fmt::format("{{\n  {}\n}}\n", fmt::join(lines, ",\n  "));
}

}  // namespace dptrain
