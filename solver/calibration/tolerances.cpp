#include "solver/calibration/tolerances.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/calibration/runs.hpp"
#include "solver/uncertainty/sources.hpp"

namespace dptrain {
namespace {

/// How far a build is usually from its drawing, as one standard deviation over the value. A pipe's
/// length stands for its bore too, which its neighbours must share.
const Values& usual_tolerances() {
  static const Values tolerances{{"area_ratio", 0.02},
                                 {"calibration.slope", 0.02},
                                 {"calibration.intercept", 0.2},
                                 {"kv", 0.1},
                                 {"cv", 0.1},
                                 {"loss_coefficient", 0.2},
                                 {"xt", 0.1},
                                 {"darcy_friction", 0.1},
                                 {"roughness", 0.5},
                                 {"velocity_coefficient", 0.02},
                                 {"contraction_coefficient", 0.05},
                                 {"discharge_coefficient", 0.02},
                                 {"pressure_loss_ratio", 0.2}};
  return tolerances;
}
constexpr double pipe_length_tolerance = 0.02;
constexpr double plate_bore_tolerance = 0.005;

}  // namespace

std::vector<std::pair<std::string, double>> tolerances_of(const ElementSpec& element) {
  std::vector<std::pair<std::string, double>> found;
  const std::string owner = element.name + ".";
  for (const Key& key : element.type->keys) {
    if (usual_tolerances().contains(key.name))
      found.emplace_back(owner + std::string(key.name), value_or(usual_tolerances(), key.name));
  }
  if (element.type->is_standard(Meter::orifice) && !element.has("discharge_coefficient"))
    found.emplace_back(owner + "bore", plate_bore_tolerance);
  if (!element.type->is(Trait::long_run)) return found;
  // A rise that is the whole length has to move with it.
  const bool is_upright = abs(value_or(element.values, "elevation") / element["length"] - 1) < 1e-9;
  found.emplace_back(is_upright ? fmt::format("{0}length+{0}elevation", owner) : owner + "length",
                     pipe_length_tolerance);
  if (element.has("elevation")) found.emplace_back(owner + "elevation", pipe_length_tolerance);
  return found;
}

bool can_move(const Case& c, const Parameter& parameter) {
  constexpr double nudge = 1e-3;
  const double value = parameter.get(c);
  return std::isfinite(value) && std::ranges::any_of(std::array{nudge, -nudge}, [&](double share) {
           const double moved = value + share * typical_size(parameter, value);
           return moved_case(c, {parameter}, Eigen::VectorXd::Constant(1, moved)).has_value();
         });
}

void state_loss_ratios(Case& c) {
  const Rig rig(c);
  for (const Probe& probe : rig.probes) {
    for (const std::size_t tap : {probe.from, probe.to.value_or(probe.from)}) {
      const std::size_t i = rig.taps[tap].element;
      if (c.train[i].type->is_standard(Meter::venturi) && rig.taps[tap].name.ends_with(".outlet"))
        c.train[i].values.try_emplace(
            "pressure_loss_ratio", 1 - std::get<Duct>(rig.elements[i].segments.back()).efficiency);
    }
  }
}

Case with_build_tolerances(Case c) {
  state_loss_ratios(c);
  std::vector<Parameter> stated;
  for (const ParameterUncertainty& uncertain : c.uncertainties) {
    if (const auto parameter = Parameter::find(c, uncertain.name)) stated.push_back(*parameter);
  }
  for (const ElementSpec& element : c.train) {
    for (const auto& [name, share] : tolerances_of(element)) {
      const Parameter parameter(c, name);
      if (parameter.get(c) == 0 || parameter.overlaps_any(stated) || !can_move(c, parameter))
        continue;
      c.uncertainties.push_back({parameter.name(), {.of_reading = share}});
      stated.push_back(parameter);
    }
  }
  return c;
}

}  // namespace dptrain
