#include "solver/design/response.hpp"

#include <algorithm>
#include <numbers>

#include "base/error.hpp"
#include "solver/calibration/tolerances.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/design/flow_precision.hpp"
#include "solver/design/folds.hpp"
#include "solver/inverse/correlation_limits.hpp"

namespace dptrain {
namespace {

/// The truth is anywhere between the case's closure and a rival, on either side.
constexpr double rival_sd = std::numbers::inv_sqrt3;
constexpr std::size_t rough_liquid_points = 3;
constexpr std::size_t liquid_candidates = 12;

std::vector<Axis> judged_axes(const Case& c, std::size_t points) {
  std::vector<Axis> axes = envelope_axes(c, points);
  for (Axis& axis : axes) {
    const double margin = empty_end_margin * axis.range.width();
    if (axis.range.low == 0) axis.range.low += margin;
    if (axis.range.high == 1 && Parameter(c, axis.name).key().allowed.high == 1)
      axis.range.high -= margin;
  }
  return axes;
}

/// The inputs along which the readings' slopes are taken. The first are the liquid's and the gas's
/// mass flows, each of the size of its own value.
class Coordinates {
 public:
  /// Then comes what the inverse finds beside the flow.
  explicit Coordinates(const Case& c) {
    for (const char* name : {"liquid_mass_flow", "gas_mass_flow"}) add({c, name}, 0, 0);
    for (const auto& [name, range] : c.unknowns) {
      const Parameter unknown(c, name);
      const double value = unknown.get(c);
      add(unknown, std::isnan(value) ? 0.5 * (range.low + range.high) : value, range.width());
    }
    const Parameter pressure(
        c, c.boundary.has(Condition::pressure) ? "inlet.pressure" : "outlet.pressure");
    if (std::ranges::any_of(c.sensors, &Sensor::is_absolute) && !pressure.overlaps_any(inputs_))
      add(pressure, pressure.get(c), pressure.get(c), parameter_step);
  }

  /// Its slope is the change for `size`. A step downward leads away from choking.
  void add(const Parameter& input, double value, double size, double step = -parameter_step) {
    inputs_.push_back(input);
    values_.push_back(value);
    sizes_.push_back(size);
    steps_.push_back(input.key().allowed.contains(value + step * size) ? step : -step);
  }
  [[nodiscard]] const std::vector<Parameter>& inputs() const { return inputs_; }

  /// Of the readings and then the loss, at each flow.
  Jacobians march(const Case& c, std::span<const Boundary> flows, Engine engine,
                  std::optional<Kind> replaced = {}) {
    inverse::Variant meter(c, inputs_, engine, replaced);
    const auto readings_at = [&](const Eigen::MatrixXd& at, std::span<const Eigen::Index> centres) {
      std::vector<double> points;
      for (Eigen::Index k = 0; k < at.cols(); ++k) {
        values_[0] = sizes_[0] = flows[centres[k]][Condition::liquid_mass_flow];
        values_[1] = sizes_[1] = flows[centres[k]][Condition::gas_mass_flow];
        for (Eigen::Index i = 0; i < at.rows(); ++i)
          points.push_back(values_[i] + at(i, k) * sizes_[i]);
      }
      const SweepResults& results = meter.evaluate(points);
      Eigen::MatrixXd found(c.sensors.size() + 1, at.cols());
      for (Eigen::Index k = 0; k < at.cols(); ++k)
        *std::ranges::copy(results.readings_at(k), found.col(k).begin()).out =
            results.points[k].pressure_loss;
      return found;
    };
    const Eigen::MatrixXd steps =
        Eigen::VectorXd::Map(steps_.data(), std::ssize(steps_)).replicate(1, std::ssize(flows));
    return jacobian(readings_at, 0 * steps, steps);
  }

 private:
  std::vector<Parameter> inputs_;
  std::vector<double> values_;
  std::vector<double> sizes_;
  std::vector<double> steps_;
};

/// What a calibration has left is for the inverse to carry.
std::vector<UncertainInput> add_uncertain_inputs(const Case& c, Coordinates& coordinates) {
  using enum ErrorSource::Kind;
  std::vector<UncertainInput> inputs;
  for (const auto& [origin, cause, name, parameters, deviations] :
       sources_of(c, coordinates.inputs())) {
    if (origin == Source::Origin::calibrated) continue;
    coordinates.add(parameters[0], parameters[0].get(c), deviations[0], deviation_step);
    if (cause == Cause::model) {
      inputs.push_back({{closures, name}, Stage::two_phase});
    } else if (cause == Cause::hardware || parameters[0].key().name == "offset") {
      inputs.push_back({{hardware, name}, Stage::liquid});
    } else {
      inputs.push_back({{conditions, name}, std::nullopt});
    }
  }
  return inputs;
}

/// Nothing if a march failed.
std::optional<Linearisation> linearisation_at(const Jacobians& found, std::size_t point,
                                              Eigen::Index unknowns) {
  const Eigen::Index sensors = found.values.rows() - 1;
  const auto i = static_cast<Eigen::Index>(point);
  if (!found.at(i).allFinite()) return std::nullopt;
  return {{found.values.col(i).head(sensors), found.at(i).topLeftCorner(sensors, unknowns)}};
}

/// Each has about the differentials of the mixture, by the square root of its density.
std::vector<Boundary> liquid_flows(const Rig& rig, const std::vector<Boundary>& flows,
                                   std::size_t count) {
  Interval range{infinity, 0};
  for (const Boundary& flow : flows) {
    const double swell = (1 - flow[Condition::quality]) / (1 - flow[Condition::gas_fraction]);
    const double like = flow[Condition::mass_flow] * sqrt(swell);
    range = {std::fmin(range.low, like), std::fmax(range.high, like)};
  }
  if (!(range.low > 0 && range.width() >= 0)) return {};
  const Axis axis{"", range, count, true};
  std::vector<Boundary> liquids(count);
  Inlet inlet(rig);
  for (std::size_t i = 0; i < count; ++i) {
    Boundary& liquid = liquids[i];
    for (const Condition kept : {Condition::pressure, Condition::temperature})
      liquid[kept] = flows.front()[kept];
    liquid[Condition::mass_flow] = axis.at(i);
    liquid[Condition::quality] = 0;
    liquid = conditions_of(rig, inlet.stream(liquid));
  }
  return liquids;
}

double ratio_sd_at(const Case& c, const Parameter& known, const Boundary& flow) {
  const Condition condition = known.condition().value_or(Condition::quality);
  const double value = flow[condition];
  const ParameterUncertainty* stated = find_named(c.uncertainties, known.name());
  const double slope = condition == Condition::lockhart_martinelli ? value : value * (1 - value);
  return std::max(stated != nullptr ? stated->uncertainty.at(value) / slope : 0, unstated_share);
}

/// The slips come first. Each friction then adds its own step to every one of them.
void add_rival(Kind kind, const Jacobians& found, Response& response) {
  response.inputs.push_back(
      {{ErrorSource::Kind::closures, std::string(name_of(kind))}, Stage::two_phase, true});
  for (std::size_t i = 0; i < response.points.size(); ++i) {
    PointResponse& point = response.points[i];
    if (!point.passes()) continue;
    point.shifts.conservativeResizeLike(
        Eigen::MatrixXd::Zero(point.shifts.rows(), std::ssize(response.inputs)));
    const Linearisation own = point.closures.front();
    const std::optional<Linearisation> rival = linearisation_at(found, i, own.slopes.cols());
    if (!rival) continue;
    point.shifts.rightCols(1) = rival_sd * (rival->readings - own.readings);
    for (std::size_t k = 0; k < (kind == Kind::slip ? 1 : point.slip_count); ++k) {
      Linearisation linear = point.closures[k];
      linear.readings += rival->readings - own.readings;
      linear.slopes += rival->slopes - own.slopes;
      point.closures.push_back(std::move(linear));
    }
    if (kind == Kind::slip) ++point.slip_count;
  }
}

Results variance_of(const Outputs& state, const Outputs& variances) {
  const auto share = [&](std::size_t k) { return variances[k] / square(state[k]); };
  return {share(output::liquid_mass_flow), share(output::gas_mass_flow), share(output::mass_flow),
          variances[output::gas_fraction]};
}

Results variance_of(const inverse::Precision& at, Cause first, Cause second) {
  if (!at.passed) return Results::Constant(infinity);
  return variance_of(at.value, at.budget[first]) + variance_of(at.value, at.budget[second]);
}

/// The slip's and the friction's errors compound.
std::vector<Results> pairs_of(const std::vector<inverse::Misreading>& misreadings,
                              const Outputs& truth) {
  std::array<std::vector<Results>, 2> errors{{{Results::Zero()}, {Results::Zero()}}};
  for (const inverse::Misreading& wrong : misreadings) {
    const auto share = [&](std::size_t k) { return wrong.state[k] / truth[k] - 1; };
    errors.at(wrong.kind == Kind::slip ? 0 : 1)
        .emplace_back(share(output::liquid_mass_flow), share(output::gas_mass_flow),
                      share(output::mass_flow),
                      wrong.state[output::gas_fraction] - truth[output::gas_fraction]);
  }
  std::vector<Results> pairs;
  pairs.reserve(errors[0].size() * errors[1].size());
  for (const Results& slip : errors[0]) {
    for (const Results& friction : errors[1])
      pairs.emplace_back(slip + friction + slip * friction * Results(1, 1, 1, 0));
  }
  return pairs;
}

/// What the inverse itself makes of the rivals, or of the whole of a calibrated case.
void add_inverse_errors(Case c, const SweepResults& results, const std::vector<Boundary>& flows,
                        Engine engine, Response& response) {
  c.envelope.clear();
  if (response.own_stage) {
    const std::vector<inverse::Precision> found =
        FlowPrecision(c, flows, results, engine).with_rival_errors();
    for (std::size_t i = 0; i < flows.size(); ++i)
      response.points[i].calibrated_variance = {
          variance_of(found[i], Cause::noise, Cause::bias),
          variance_of(found[i], Cause::hardware, Cause::model)};
    return;
  }
  // Only a composition's is kept, which says that it is the known one.
  std::erase_if(c.uncertainties, [&](const ParameterUncertainty& stated) {
    const std::optional<Parameter> parameter = Parameter::find(c, stated.name);
    return !parameter || !parameter->is_composition();
  });
  c.model_error.published = c.model_error.phase_change = false;
  const auto misreadings = FlowPrecision(c, flows, results, engine).misreadings();
  for (std::size_t i = 0; i < flows.size(); ++i)
    response.points[i].misreadings = pairs_of(misreadings[i], response.points[i].state);
}

/// The errors that the case gives its model outright, and the limits of its correlations.
void apply_stated(const Case& c, bool seeks_wetness, Response& response) {
  const CorrelationLimits limits = correlation_limits(Rig(c), seeks_wetness);
  ModelError stated = c.model_error;
  if (!seeks_wetness) stated.gas_fraction = {};
  for (PointResponse& point : response.points) {
    if (!point.passes()) continue;
    Estimate state;
    state.value = point.state;
    state.budget = ErrorBudget::zero();
    add_stated_errors(stated, point.state, density_ratio_of(point.state), state.budget);
    point.stated_variance = variance_of(point.state, state.budget[Cause::model]);
    if (limits) limits(state);
    if (state.flags == "too_wet") point.obstacle = Obstacle::too_wet;
    point.is_outside_correlation = state.flags == "outside_range";
  }
}

}  // namespace

Response::Response(const Case& c, std::size_t points_along, Detail detail, Engine engine)
    : sensors(c.sensors),
      axes(judged_axes(c, points_along)),
      detail(detail),
      planned(c.sizing.calibration) {
  check_assessable(c);
  if (is_calibrated(c)) own_stage = c.calibration.two_phase ? Stage::two_phase : Stage::liquid;
  const Stage first = own_stage.value_or(Stage::as_built);
  planned = std::max(planned, first);
  std::ranges::copy_if(dptrain::stages, std::back_inserter(stages), [&](Stage stage) {
    return stage == planned || (detail == Detail::full && stage >= first);
  });

  const std::vector<double> grid = grid_points(axes, 0, point_count(axes));
  Sweep sweep(c, parameters_of(c, axes), engine);
  sweep.skip_choked();
  const SweepResults& results = sweep.evaluate(grid);
  const std::vector<Boundary> flows = flows_at(sweep, grid, &results);
  std::vector<Boundary> all = flows;
  if (stages.back() > first) {
    const std::size_t count = detail == Detail::rough ? rough_liquid_points : liquid_candidates;
    std::ranges::copy(liquid_flows(sweep.rig(), flows, count), std::back_inserter(all));
  }
  const Case built = with_build_tolerances(c);
  Coordinates unknowns(built);
  Coordinates coordinates = unknowns;
  inputs = add_uncertain_inputs(built, coordinates);
  const Jacobians found = coordinates.march(built, all, engine);
  const std::optional<Parameter> known = known_composition(c);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const bool is_liquid = i >= flows.size();
    PointResponse& point = (is_liquid ? liquid_points : points).emplace_back();
    point.flow = all[i];
    const auto place = static_cast<Eigen::Index>(i);
    point.pressure_loss = found.values(std::ssize(sensors), place);
    const std::optional<Linearisation> linear =
        linearisation_at(found, i, std::ssize(unknowns.inputs()));
    const bool lacks_phase =
        !is_liquid &&
        !(point.flow[Condition::liquid_mass_flow] * point.flow[Condition::gas_mass_flow] > 0);
    if (lacks_phase || !linear) {
      point.obstacle = lacks_phase ? Obstacle::one_phase : Obstacle::blocked;
      continue;
    }
    point.closures.push_back(*linear);
    point.shifts = found.at(place).topRightCorner(std::ssize(sensors), std::ssize(inputs));
    if (is_liquid) continue;
    point.state = Outputs(sweep.rig(), sweep.stream_at(std::span(grid).subspan(2 * i, 2),
                                                       point.flow[Condition::pressure]));
    if (known) point.ratio_sd = ratio_sd_at(c, *known, point.flow);
  }
  for (const Rival& rival : rivals_of(built))
    add_rival(rival.kind, unknowns.march(rival.meter, flows, engine, rival.kind), *this);
  for (PointResponse& point : liquid_points)
    point.shifts.conservativeResizeLike(
        Eigen::MatrixXd::Zero(std::ssize(sensors), std::ssize(inputs)));

  if (stages.front() < Stage::two_phase || stages.front() == own_stage)
    add_inverse_errors(c, results, flows, engine, *this);
  apply_stated(c, !known, *this);
  mark_folds(*this);
}

Eigen::Index Response::row_of(const Sensor& sensor) const {
  const Sensor* own = find_named(sensors, sensor.name);
  if (own != nullptr) return own - sensors.data();
  return std::ranges::find_if(sensors,
                              [&](const Sensor& twin) { return has_same_taps(sensor, twin); }) -
         sensors.begin();
}

Transmitters::Transmitters(const Response& response, const std::vector<Sensor>& sensors)
    : sensors_(&sensors), rows_(sensors.size()) {
  std::ranges::transform(sensors, rows_.begin(),
                         [&](const Sensor& sensor) { return response.row_of(sensor); });
}

Eigen::VectorXd Transmitters::weights(const Eigen::VectorXd& readings) const {
  Eigen::VectorXd weights(rows_.size());
  std::ranges::transform(
      *sensors_, rows_, weights.begin(), [&](const Sensor& sensor, Eigen::Index row) {
        const double reading = readings[row];
        const double sd =
            sensor.states_error() ? sensor.sd_at(reading) : unstated_share * abs(reading);
        return abs(reading) < sensor.range() && sd > 0 ? 1 / sd : 0;
      });
  return weights;
}

std::vector<double> Transmitters::readings(const PointResponse& point) const {
  std::vector<double> readings(point.passes() ? rows_.size() : 0);
  for (std::size_t k = 0; k < readings.size(); ++k)
    readings[k] = point.closures.front().readings[rows_[k]];
  return readings;
}

}  // namespace dptrain
