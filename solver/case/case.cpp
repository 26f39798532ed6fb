#include "solver/case/case.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "closure/catalogue.hpp"

namespace dptrain {

const Keys& sensor_keys() {
  static const Keys keys{
      {"range", optional, "Full scale; a reading that reaches it is saturated",
       Dimension::pressure_difference, positive},
      {"offset", 0, "What the sensor reads above the true value", Dimension::pressure_difference},
  };
  return keys;
}

bool has_same_taps(const Sensor& a, const Sensor& b) {
  return same_name(a.from, b.from) && same_name(a.to, b.to);
}

bool is_low_range(const Sensor& sensor, const std::vector<Sensor>& all) {
  return std::ranges::any_of(all, [&](const Sensor& other) {
    return has_same_taps(sensor, other) && other.range() > sensor.range();
  });
}

std::size_t count_differentials(const std::vector<Sensor>& sensors) {
  return static_cast<std::size_t>(std::ranges::count_if(sensors, [&](const Sensor& sensor) {
    return !sensor.is_absolute() && !is_low_range(sensor, sensors);
  }));
}

bool needs_known_composition(const std::vector<Sensor>& sensors) {
  return count_differentials(sensors) == 1 &&
         std::ranges::count_if(sensors, &Sensor::is_absolute) < 2;
}

const Keys& target_keys() {
  constexpr Interval allowed{1e-6, 100};
  constexpr Interval usual{0, 0.99};
  static const Keys keys{{"liquid", 0.05, "The 95 % error wanted, as a share of the liquid's flow",
                          Dimension::none, allowed, usual},
                         {"gas", 0.1, "Likewise for the gas", Dimension::none, allowed, usual}};
  return keys;
}

const Keys& reference_keys() {
  constexpr Interval usual{0, 0.1};
  static const Keys keys{
      {"liquid", 0.0025,
       "The standard deviation of the systematic error in a test loop's liquid flows",
       Dimension::none, fraction, usual},
      {"gas", 0.005, "Likewise for its gas flows", Dimension::none, fraction, usual}};
  return keys;
}

const Keys& limit_keys() {
  static const Keys keys{
      {"pressure_loss", optional, "Largest permanent loss", Dimension::pressure_difference,
       positive},
      {"critical_fraction",
       optional,
       "Largest mass flow, as a share of the critical flow; 0.95 if absent",
       Dimension::none,
       {0.01, 1}},
      {"length", optional, "Of the whole train", Dimension::length, positive},
      {"gas_fraction_sd", optional, "Worst standard deviation of the gas fraction", Dimension::none,
       positive},
      {"mass_flow_sd", optional, "Worst standard deviation of the mass flow", Dimension::mass_flow,
       positive},
      {"mass_flow_relative_sd", optional, "The same as a share of the mass flow", Dimension::none,
       positive},
      {"density_sd", optional, "Worst standard deviation of the density", Dimension::density,
       positive},
      {"gas_fraction_total_sd", optional, "As gas_fraction_sd, with the model's error",
       Dimension::none, positive},
      {"mass_flow_total_sd", optional, "Likewise for the mass flow", Dimension::mass_flow,
       positive},
      {"gas_mass_flow_total_sd", optional, "Likewise for the gas", Dimension::mass_flow, positive},
      {"liquid_mass_flow_total_sd", optional, "Likewise for the liquid", Dimension::mass_flow,
       positive},
      {"mass_flow_relative_total_sd", optional, "As a share of the mass flow", Dimension::none,
       positive},
      {"gas_mass_flow_relative_total_sd", optional, "As a share of the gas flow", Dimension::none,
       positive},
      {"liquid_mass_flow_relative_total_sd", optional, "As a share of the liquid flow",
       Dimension::none, positive},
      {"error_over_target", optional,
       "Worst 95 % error of a phase over its target, after the planned calibration",
       Dimension::none, positive},
  };
  return keys;
}

double Axis::at(std::size_t index) const {
  if (!listed.empty()) return listed[index];
  if (index == 0) return range.low;
  if (index + 1 == points) return range.high;
  const double t = static_cast<double>(index) / static_cast<double>(points - 1);
  return logarithmic ? range.low * power(range.high / range.low, t) : range.low + t * range.width();
}

bool Case::changes_phase() const {
  return model.contains(Kind::phase_change) && model.at(Kind::phase_change).model->name != "frozen";
}

Choices Case::default_model() {
  return {{Kind::slip, choose(Kind::slip, "homogeneous")},
          {Kind::friction, choose(Kind::friction, "homogeneous")},
          {Kind::wall, choose(Kind::wall, "churchill")},
          {Kind::thermal, choose(Kind::thermal, "isothermal")},
          {Kind::jet, choose(Kind::jet, "fixed")}};
}

Choices Case::recommended_model() {
  return {{Kind::slip, choose(Kind::slip, "recommended")},
          {Kind::friction, choose(Kind::friction, "recommended")},
          {Kind::thermal, choose(Kind::thermal, "recommended")},
          {Kind::jet, choose(Kind::jet, "widening")}};
}

std::vector<Choice> Case::default_methods() {
  std::vector<Choice> methods;
  for (const std::string& name : model_names(Kind::method))
    methods.push_back(choose(Kind::method, name));
  return methods;
}

Case without_model_error(Case c) {
  c.model_error = ModelError::none();
  c.calibration = {};
  return c;
}

Case with_closure(Case c, const Choice& closure) {
  c.model[closure.model->kind] = closure;
  c.names_model = true;
  for (ElementSpec& element : c.train) element.choices.erase(closure.model->kind);
  return c;
}

Case with_recommended(Case c) {
  for (const auto& [kind, closure] : Case::recommended_model())
    c = with_closure(std::move(c), closure);
  return c;
}

}  // namespace dptrain
