#include "solver/uncertainty/meter_model.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/map/map.hpp"
#include "solver/uncertainty/model_error.hpp"

namespace dptrain::inverse {
namespace {

/// No reading is taken as better than this share of the row's largest differential, which a march
/// cannot resolve, plus a pressure that keeps the weights of a row of zeros finite.
constexpr double resolved_share = 1e-7;
constexpr double least_sd = 1e-9;  // Pa

/// The composition is scaled as for a gas no denser than this, so that its range keeps a width.
constexpr double highest_density_ratio = 0.9;
/// Without an envelope, the search starts from water at 1 m/s.
constexpr double usual_mass_flux = 1000;  // kg/(m² s)
/// With one, it starts from half the middle flow, which seldom chokes.
constexpr double usual_flow_share = 0.25;  // of the sum of the ends
/// Gas is allowed to shrink to this share of its volume at the outlet, at an unknown inlet
/// pressure.
constexpr double inlet_compression = 0.25;

/// A named unknown runs from 0 to 1 over its range, geometrically if it can.
double named_value(Interval range, double share) {
  const double value = range.low > 0 ? range.low * power(range.high / range.low, share)
                                     : range.low + share * range.width();
  return between(value, range.low, range.high);
}

}  // namespace

Variant::Variant(Case c, const std::vector<Parameter>& inputs, Engine engine,
                 std::optional<Kind> replaced)
    : width_(inputs.size()) {
  std::vector<Parameter> own;
  for (std::size_t i = 0; i < width_; ++i) {
    if (replaced && inputs[i].is_constant_of(*replaced)) continue;
    kept_.push_back(i);
    own.push_back(inputs[i]);
  }
  sweep_ = std::make_unique<Sweep>(std::move(c), std::move(own), engine);
  sweep_->skip_choked();
}

std::span<const double> Variant::own_part(std::span<const double> points) {
  if (kept_.size() == width_) return points;
  points_.clear();
  for (std::size_t first = 0; first < points.size(); first += width_) {
    for (const std::size_t i : kept_) points_.push_back(points[first + i]);
  }
  return points_;
}

MeterModel::MeterModel(const Case& c, const std::vector<Parameter>& settings, Engine engine)
    : case_(c), settings_(settings), inputs_(settings), errors_(c, settings) {
  if (c.sensors.size() > most_sensors)
    throw InputError("sensors", fmt::format("the inverse takes at most {}", most_sensors));
  if (c.unknowns.size() > most_named_unknowns)
    throw InputError("unknowns", fmt::format("at most {} may be named", most_named_unknowns));
  measure_envelope();
  choose_unknowns();
  if (size() == 0) throw InputError("", "the table leaves nothing to solve for");
  if (std::ssize(c.sensors) < size()) {
    std::vector<std::string> names;
    for (std::size_t i = settings.size(); i < inputs_.size(); ++i)
      names.push_back(inputs_[i].name());
    throw InputError("sensors",
                     fmt::format("{} unknowns ({}) need as many sensors with readings, not {}",
                                 size(), fmt::join(names, ", "), c.sensors.size()));
  }
  meter_ = std::make_unique<Variant>(c, inputs_, engine);
}

void MeterModel::measure_envelope() {
  const Rig rig(case_);
  const Boundary& stated = case_.boundary;
  const Stream<double> fluids =
      Inlet(rig).fluids(stated.stated_pressure(), stated[Condition::temperature]);
  lightness_ = 1 - std::min(fluids.gas_density / fluids.liquid_density, highest_density_ratio);
  usual_flow_ = usual_mass_flux * circle_area(rig.elements.front().inlet_diameter);
  if (case_.envelope.empty()) return;
  const std::array<Interval, 2> extremes = envelope_extremes(case_);
  mass_flows_ = extremes[0];
  gas_fractions_ = extremes[1];
  // Phase flows mean other gas fractions at the inlet's pressure, which is not yet known.
  if (!stated.has(Condition::pressure) && case_.envelope[1].name != "gas_fraction")
    gas_fractions_.low *= inlet_compression;
  if (mass_flows_.high > 0) usual_flow_ = usual_flow_share * (mass_flows_.low + mass_flows_.high);
}

void MeterModel::choose_unknowns() {
  const auto known_flows = std::ranges::count_if(inputs_, &Parameter::is_flow);
  const bool known_composition = std::ranges::any_of(inputs_, &Parameter::is_composition);
  const auto is_pressure = [](const Parameter& p) {
    return p.condition() == Condition::pressure || p.condition() == Condition::outlet_pressure;
  };
  has_rate_ = known_flows == (known_composition ? 1 : 0);
  has_composition_ = known_flows < 2 && !known_composition;
  has_pressure_ = std::ranges::any_of(case_.sensors, &Sensor::is_absolute) &&
                  std::ranges::none_of(inputs_, is_pressure) &&
                  find_named(case_.unknowns, "inlet.pressure") == nullptr;
  const auto add = [&](std::string_view name, Interval range) {
    inputs_.emplace_back(case_, name);
    bounds_.push_back(range);
  };
  if (has_rate_) add("mass_flow", {});
  if (has_pressure_) add("inlet.pressure", {});
  for (const NamedInterval& unknown : case_.unknowns) add(unknown.name, fraction);
  if (has_composition_)
    add("gas_fraction", {composition_at(gas_fractions_.low), composition_at(gas_fractions_.high)});
}

Row MeterModel::make_row(std::span<const double> readings, std::span<const double> settings,
                         double samples) const {
  Row row{settings, Residuals::Zero(std::ssize(readings)), Residuals::Zero(std::ssize(readings)),
          samples};
  double largest = 0;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (!case_.sensors[i].is_absolute()) largest = std::fmax(largest, abs(readings[i]));
  }
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (!std::isfinite(readings[i])) continue;
    const Sensor& sensor = case_.sensors[i];
    const double sd = sensor.states_error() ? sensor.sd_at(readings[i], samples)
                                            : unstated_share * abs(readings[i]);
    row.readings[static_cast<Eigen::Index>(i)] = readings[i];
    row.weights[static_cast<Eigen::Index>(i)] =
        1 / std::max(sd, resolved_share * largest + least_sd);
  }
  return row;
}

Unknowns MeterModel::unknowns_at(double mass_flow, double gas_fraction,
                                 double inlet_pressure) const {
  Unknowns unknowns = Unknowns::Constant(size(), 0.5);
  const double composition = has_composition_ ? composition_at(gas_fraction) : 0;
  if (has_composition_) unknowns[inner()] = composition;
  if (has_rate_) unknowns[0] = log(mass_flow) + 0.5 * composition;
  const Eigen::Index pressure = has_rate_ ? 1 : 0;
  if (has_pressure_) unknowns[pressure] = log(inlet_pressure);
  Eigen::Index place = pressure + (has_pressure_ ? 1 : 0);
  for (const auto& [name, range] : case_.unknowns) {
    const double value = Parameter(case_, name).get(case_);
    if (range.contains(value))
      unknowns[place] = range.low > 0 ? log(value / range.low) / log(range.high / range.low)
                                      : (value - range.low) / range.width();
    ++place;
  }
  return unknowns;
}

Unknowns MeterModel::first_guess(const Row& row) const {
  double highest = 0;
  for (std::size_t i = 0; i < case_.sensors.size(); ++i) {
    if (case_.sensors[i].is_absolute())
      highest = std::max(highest, row.readings[static_cast<Eigen::Index>(i)]);
  }
  return unknowns_at(usual_flow_, gas_fractions_.low, highest > 1 ? highest : atmosphere);
}

double MeterModel::gas_fraction_at(double composition) const {
  return between((1 - exp(-composition)) / lightness_, 0, 1);
}

void MeterModel::append_point(std::span<const double> settings, const Unknowns& unknowns,
                              std::vector<double>& points) const {
  const Unknowns& u = unknowns;
  points.insert(points.end(), settings.begin(), settings.end());
  const double composition = has_composition_ ? u[inner()] : 0;
  Eigen::Index i = 0;
  if (has_rate_) points.push_back(exp(u[i++] - 0.5 * composition));
  if (has_pressure_) points.push_back(exp(u[i++]));
  for (const NamedInterval& unknown : case_.unknowns)
    points.push_back(named_value(unknown.range, u[i++]));
  if (has_composition_) points.push_back(gas_fraction_at(composition));
}

Unknowns MeterModel::steps(const Unknowns& at, Eigen::Index columns) const {
  Unknowns signed_steps = Unknowns::Zero(size());
  for (Eigen::Index i = 0; i < columns; ++i) {
    const bool backward = i == inner()
                              ? at[i] > state_step
                              : (has_rate_ && i == 0) || at[i] + state_step > bounds(i).high;
    signed_steps[i] = backward ? -state_step : state_step;
  }
  return signed_steps;
}

Outputs MeterModel::outputs_at(Variant& meter, std::span<const double> point,
                               double inlet_pressure) const {
  const Stream<double> stream = meter.stream_at(point, inlet_pressure);
  Outputs outputs(meter.sweep().rig(), stream);
  const std::size_t named = case_.unknowns.size();
  std::ranges::copy(point.last(named + (has_composition_ ? 1 : 0)).first(named),
                    &outputs[output::first_unknown]);
  return outputs;
}

}  // namespace dptrain::inverse
