#include "solver/calibration/runs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/uncertainty/model_error.hpp"

namespace dptrain {
namespace {

/// The least uncertainty of a reading, as a share of the sensor's usual one. An uncertainty that is
/// a share of the reading would otherwise give a reading of zero an infinite weight.
constexpr double least_uncertainty_share = 1e-6;
}  // namespace

Runs::Runs(const Case& c, const Frame& data)
    : binding_(c, names_of(data), true), observed_(binding_.observe(data)) {
  if (std::ranges::none_of(settings(), &Parameter::is_flow)) {
    throw InputError("",
                     "no column gives the reference flow; name one after it, such as mass_flow "
                     "or liquid_mass_flow, or use --column");
  }
  for (std::size_t i = 0; i < row_count(data); ++i) {
    const auto is_known = [&](const Column& column) { return std::isfinite(column.numbers[i]); };
    if (std::ranges::any_of(observed_.readings, is_known) &&
        std::ranges::all_of(observed_.settings, is_known))
      usable_.push_back(i);
  }
  if (usable_.size() < row_count(data))
    warnings_.push_back(fmt::format("{} rows with unreadable or saturated cells were left out",
                                    row_count(data) - usable_.size()));
  for (const Column& column : observed_.readings)
    sizes_.push_back(root_mean_square(column.numbers) + tiny);
}

double Runs::sd(std::size_t sensor, std::size_t row) const {
  if (!source().sensors[sensor].states_error()) return unstated_share * sizes_[sensor];
  return std::max(source().sensors[sensor].sd_at(observed_.readings[sensor].numbers[row],
                                                 observed_.samples_in(row)),
                  least_uncertainty_share * sizes_[sensor]);
}

Frame Runs::errors(const Case& c, const Rows& rows, Engine engine,
                   std::span<const double> shares) const {
  Observations chosen = observed_.select(rows);
  for (std::size_t k = 0; k < settings().size(); ++k) {
    if (!settings()[k].is_flow() || settings()[k].is_composition()) continue;
    for (std::size_t i = 0; i < shares.size(); ++i) chosen.settings[k].numbers[i] *= shares[i];
  }
  Sweep sweep(c, settings(), engine);
  const SweepResults& results = sweep.evaluate(row_major(chosen.settings, 0, rows.size()));
  for (std::size_t k = 0; k < chosen.readings.size(); ++k) {
    chosen.readings[k].dimension = Dimension::pressure_difference;
    for (std::size_t i = 0; i < rows.size(); ++i)
      chosen.readings[k].numbers[i] = results.readings_at(i)[k] - chosen.readings[k].numbers[i];
  }
  return chosen.readings;
}

ReferenceFlows::ReferenceFlows(const Runs& runs, const Case& c)
    : states(row_count(runs.observed().readings)) {
  Sweep sweep(c, runs.settings());
  const Rows& rows = runs.usable();
  const std::size_t width = runs.settings().size();
  const std::vector<double> points =
      row_major(select_rows(runs.observed().settings, rows), 0, rows.size());
  const SweepResults& results = sweep.evaluate(points);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (results.points[i].status == Status::invalid) continue;
    Stream<double> stream{};
    try {
      // Without a march, the outlet's pressure has to stand for an inlet's that is not stated.
      stream = sweep.stream_at(std::span(points).subspan(i * width, width),
                               std::fmax(results.points[i].inlet_pressure,
                                         sweep.boundary()[Condition::outlet_pressure]));
    } catch (const InputError&) {
      continue;
    }
    states[rows[i]] = Outputs(sweep.rig(), stream);
    if (stream.mass_flow > 0 && std::isfinite(density_ratio_of(states[rows[i]])))
      two_phase.push_back(rows[i]);
  }
}

double root_mean_square(const std::vector<double>& values) {
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    sum += std::isfinite(value) ? square(value) : 0;
    count += std::isfinite(value) ? 1 : 0;
  }
  return sqrt(sum / count);
}

std::vector<Fold> folds_of(const Rows& rows, std::size_t count) {
  count = std::min(count, rows.size());
  std::vector<Fold> folds(count > 1 ? count : 0);
  for (std::size_t fold = 0; fold < folds.size(); ++fold) {
    for (std::size_t i = 0; i < rows.size(); ++i)
      (i % count == fold ? folds[fold].left_out : folds[fold].kept).push_back(rows[i]);
  }
  return folds;
}

std::pair<Parameter, double> named_to_fit(const Case& c, const Runs& runs,
                                          const std::string& name) {
  const Parameter parameter(c, name);
  if (find_parameter(runs.settings(), parameter.name()) != nullptr)
    throw InputError(name, "is set by a column of the data, so it cannot be fitted");
  const double value = parameter.get(c);
  if (std::isnan(value) && parameter.key().name == "calibration.intercept") return {parameter, 0};
  if (!std::isfinite(value))
    throw InputError(name,
                     fmt::format("has no value to start from; give one with --set {}=VALUE", name));
  return {parameter, value};
}

double typical_size(const Parameter& parameter, double value) {
  if (value != 0) return abs(value);
  switch (parameter.key().dimension) {
    case Dimension::pressure_difference:
      return 1000;
    case Dimension::mass_flow:
      return 1e-3;
    case Dimension::length:
      return 1e-4;
    default:
      return 1;
  }
}

}  // namespace dptrain
