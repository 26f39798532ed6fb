#include "meters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/map/synthetic_readings.hpp"

namespace dptrain::test {
namespace {

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace

const std::string& lab_dpde() {
  static const std::string text = R"({
    "fluids": {"gas": "nitrogen", "liquid": "water"},
    "inlet": {"pressure": "2.5 barg", "temperature": "20 degC", "mass_flow": "400 kg/h", "gas_fraction": 0.35},
    "train": [
      {"type": "static_mixer", "name": "upstream", "diameter": "12.7 mm", "crimps": 5, "pitch": "26 mm", "area_ratio": 0.4},
      {"type": "valve", "name": "valve", "diameter": "12.7 mm", "kv": 1.4},
      {"type": "static_mixer", "name": "downstream", "diameter": "12.7 mm", "crimps": 5, "pitch": "26 mm", "area_ratio": 0.4}],
    "sensors": [
      {"name": "dp1", "from": "upstream.inlet", "to": "upstream.outlet", "uncertainty": "0.065 %FS", "range": "400 mbar"},
      {"name": "dp2", "from": "downstream.inlet", "to": "downstream.outlet", "uncertainty": "0.065 %FS", "range": "400 mbar"}],
    "envelope": {"mass_flow": ["350 kg/h", "600 kg/h"], "gas_fraction": [0.05, 0.6]}})";
  return text;
}

const std::string& riser_venturi() {
  static const std::string text = R"({
    "fluids": {"gas": {"specific_gravity": 0.7}, "liquid": {"api_gravity": 32, "water_cut": 0.4}},
    "inlet": {"pressure": "35 barg", "temperature": "50 degC", "liquid_volume_flow": "900 bbl/d", "gas_fraction": 0.4},
    "train": [
      {"type": "pipe", "name": "riser", "diameter": "2.067 inch", "length": "2 m", "inclination": "90 deg"},
      {"type": "venturi", "name": "v", "diameter": "2.067 inch", "throat_diameter": "21 mm", "inclination": "90 deg"}],
    "sensors": [
      {"name": "dp1", "from": "riser.inlet", "to": "riser.outlet", "uncertainty": "0.065 %FS", "range": "250 mbar"},
      {"name": "dp2", "from": "v.inlet", "to": "v.throat", "uncertainty": "0.065 %FS", "range": "2.5 bar"}],
    "envelope": {"liquid_volume_flow": ["300 bbl/d", "1500 bbl/d"], "gas_fraction": ["10 %", "70 %"]},
    "model": {"slip": "drift_flux"}})";
  return text;
}

const std::string& wet_gas_venturi() {
  static const std::string text = R"({
    "fluids": {"gas": {"specific_gravity": 0.65}, "liquid": {"api_gravity": 55}},
    "inlet": {"pressure": "80 bar", "temperature": "40 degC", "gas_standard_volume_flow": "25 MMscfd", "lockhart_martinelli": 0.05},
    "train": [
      {"type": "venturi", "name": "venturi", "diameter": "97.2 mm", "throat_diameter": "53 mm", "correlation": "iso_11583"}],
    "sensors": [
      {"name": "dp", "from": "venturi.inlet", "to": "venturi.throat", "uncertainty": "0.065 %FS", "range": "2.5 bar"},
      {"name": "ppl", "from": "venturi.inlet", "to": "venturi.outlet", "uncertainty": "0.065 %FS", "range": "620 mbar"}],
    "envelope": {"gas_standard_volume_flow": ["10 MMscfd", "35 MMscfd"], "lockhart_martinelli": [0.005, 0.15]}})";
  return text;
}

Frame noisy_runs(const Case& truth, std::size_t rows, std::uint64_t seed) {
  Random random(seed);
  return synthetic_readings(truth, random_states(truth, rows, random.generator()),
                            &random.generator());
}

Rehearsal::Rehearsal(const Case& truth, const Frame& runs, const Case& used)
    : inversion_(invert(used, runs)) {
  for (const std::string_view name : main_output_names) truth_.push_back({std::string(name)});
  Sweep sweep(truth, parameters_of(truth, truth.envelope));
  const std::vector<double> points = row_major({runs[0], runs[1]}, 0, row_count(runs));
  for (std::size_t i = 0; i < row_count(runs); ++i) {
    const Stream<double> stream =
        sweep.stream_at(std::span(points).subspan(2 * i, 2), not_a_number);
    const Outputs state(sweep.rig(), stream);
    for (std::size_t q = 0; q < truth_.size(); ++q)
      truth_[q].numbers.push_back(state[main_outputs.at(q)]);
    if (!std::isnan(numbers_of(inversion_.results, "mass_flow")[i])) answered_.push_back(i);
  }
}

double Rehearsal::coverage(std::string_view output) const {
  const std::vector<double>& found = numbers_of(inversion_.results, output);
  const std::vector<double>& sd =
      numbers_of(inversion_.results, fmt::format("{}_total_sd", output));
  const auto held = std::ranges::count_if(answered_, [&](std::size_t i) {
    return abs(found[i] - numbers_of(truth_, output)[i]) < 1.96 * sd[i];
  });
  return static_cast<double>(held) / static_cast<double>(answered_.size());
}

double Rehearsal::median_error(std::string_view output) const {
  std::vector<double> errors;
  errors.reserve(answered_.size());
  for (const std::size_t i : answered_)
    errors.push_back(
        abs(numbers_of(inversion_.results, output)[i] - numbers_of(truth_, output)[i]));
  return median_of(errors);
}

double Rehearsal::median(std::string_view column) const {
  return median_of(numbers_of(select_rows(inversion_.results, answered_), column));
}

double Rehearsal::answered_share() const {
  return static_cast<double>(answered_.size()) / static_cast<double>(row_count(truth_));
}

}  // namespace dptrain::test
