#include "solver/design/response.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "solver/calibration/tolerances.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/design/flow_precision.hpp"
#include "solver/inverse/correlation_limits.hpp"
#include "solver/inverse/invert.hpp"

namespace dptrain {
namespace {

/// Slopes are taken over this share of a flow, downward and so away from choking.
constexpr double slope_step = -1e-4;
/// What states no error is taken to be good to this share.
constexpr double least_relative_sd = 1e-5;
/// The truth is anywhere between the case's closure and a rival, on either side.
const double rival_sd = 1 / sqrt(3.0);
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

/// Marches one case at each of some flows, and beside each with one input moved at a time.
class Prober {
 public:
  explicit Prober(const Case& c) {
    for (const char* name : {"liquid_mass_flow", "gas_mass_flow"}) add({c, name}, 0, 0);
  }

  /// Its column is the change of the readings for `size`, found over `share` of that.
  void add(const Parameter& input, double value, double size, double share = slope_step) {
    inputs_.push_back(input);
    probes_.push_back(
        {value, size, input.key().allowed.contains(value + share * size) ? share : -share});
  }
  [[nodiscard]] const std::vector<Parameter>& inputs() const { return inputs_; }

  /// For each flow, the readings and then a column for each of the first `count` inputs. All are
  /// NaN where a march fails. An input that `c` lacks has no effect.
  std::vector<Eigen::MatrixXd> march(const Case& c, const std::vector<Boundary>& flows,
                                     std::size_t count, Engine engine,
                                     std::vector<double>* losses = nullptr) const {
    std::vector<Parameter> inputs;
    std::vector<std::size_t> kept;
    for (std::size_t k = 0; k < count; ++k) {
      if (losses == nullptr && is_closure_constant(inputs_[k])) continue;
      inputs.push_back(inputs_[k]);
      kept.push_back(k);
    }
    const std::size_t moved = kept.size();
    std::vector<double> points;
    std::vector<double> centre(kept.size());
    std::ranges::transform(kept, centre.begin(), [&](std::size_t k) { return probes_[k].value; });
    for (const Boundary& flow : flows) {
      centre[0] = flow[Condition::liquid_mass_flow];
      centre[1] = flow[Condition::gas_mass_flow];
      points.insert(points.end(), centre.begin(), centre.end());
      for (std::size_t k = 0; k < moved; ++k) {
        points.insert(points.end(), centre.begin(), centre.end());
        const Step& step = probes_[kept[k]];
        points[points.size() - centre.size() + k] += step.share * (k < 2 ? centre[k] : step.size);
      }
    }
    Sweep sweep(c, inputs, engine);
    sweep.skip_choked();
    const SweepResults& results = sweep.evaluate(points);
    const auto readings = [&](std::size_t point) {
      return Eigen::Map<const Eigen::VectorXd>(results.readings_at(point).data(),
                                               std::ssize(c.sensors));
    };
    std::vector<Eigen::MatrixXd> found;
    found.reserve(flows.size());
    for (std::size_t first = 0; first < results.points.size(); first += moved + 1) {
      Eigen::MatrixXd& at = found.emplace_back(
          Eigen::MatrixXd::Zero(std::ssize(c.sensors), static_cast<Eigen::Index>(count + 1)));
      at.col(0) = readings(first);
      for (std::size_t k = 0; k < moved; ++k)
        at.col(static_cast<Eigen::Index>(kept[k] + 1)) =
            (readings(first + 1 + k) - at.col(0)) / probes_[kept[k]].share;
      if (losses != nullptr) losses->push_back(results.points[first].pressure_loss);
    }
    return found;
  }

 private:
  struct Step {
    double value, size, share;
  };
  std::vector<Parameter> inputs_;
  std::vector<Step> probes_;
};

/// What the inverse finds beside the flow.
void add_unknowns(const Case& c, Prober& prober) {
  for (const auto& [name, range] : c.unknowns) {
    const Parameter unknown(c, name);
    const double value = unknown.get(c);
    prober.add(unknown, std::isnan(value) ? 0.5 * (range.low + range.high) : value, range.width());
  }
  const Parameter pressure(
      c, c.boundary.has(Condition::pressure) ? "inlet.pressure" : "outlet.pressure");
  if (std::ranges::any_of(c.sensors, &Sensor::is_absolute) &&
      !pressure.overlaps_any(prober.inputs()))
    prober.add(pressure, pressure.get(c), pressure.get(c), -slope_step);
}

std::vector<Doubtful> add_doubts(const Case& c, Prober& prober) {
  std::vector<ParameterUncertainty> all = c.uncertainties;
  if (c.model_error.published) std::ranges::copy(correlation_errors(c), std::back_inserter(all));
  std::vector<Doubtful> doubts;
  for (const auto& [name, uncertainty] : all) {
    const std::optional<Parameter> parameter = Parameter::find(c, name);
    if (!parameter || parameter->is_flow() || parameter->overlaps_any(prober.inputs())) continue;
    const double value = parameter->get(c);
    if (!(uncertainty.at(value) > 0)) continue;
    prober.add(*parameter, value, uncertainty.at(value), inverse::probe_share);
    const Cause cause = cause_of(c, *parameter);
    if (cause == Cause::model) {
      doubts.push_back({{Culprit::Kind::closures, name}, Stage::two_phase});
    } else if (cause == Cause::hardware || parameter->key().name == "offset") {
      doubts.push_back({{Culprit::Kind::hardware, name}, Stage::liquid});
    } else {
      doubts.push_back({{Culprit::Kind::conditions, name}, std::nullopt});
    }
  }
  return doubts;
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
  return std::max(stated != nullptr ? stated->uncertainty.at(value) / slope : 0, least_relative_sd);
}

void add_rival(const Case& rival, Kind kind, const Prober& prober, std::size_t unknowns,
               const std::vector<Boundary>& flows, Engine engine, Response& response) {
  const std::vector<Eigen::MatrixXd> found = prober.march(rival, flows, unknowns, engine);
  response.doubts.push_back(
      {{Culprit::Kind::closures, std::string(name_of(kind))}, Stage::two_phase, true});
  for (std::size_t i = 0; i < flows.size(); ++i) {
    PointResponse& point = response.points[i];
    if (!point.passes()) continue;
    point.shifts.conservativeResizeLike(
        Eigen::MatrixXd::Zero(point.shifts.rows(), std::ssize(response.doubts)));
    if (!found[i].allFinite()) continue;
    point.shifts.rightCols(1) = rival_sd * (found[i].col(0) - point.closures.front().readings);
    point.closures.push_back({found[i].col(0), found[i].rightCols(found[i].cols() - 1)});
  }
}

Results variance_of(const inverse::Precision& at, std::initializer_list<Cause> counted) {
  if (!at.passed) return Results::Constant(infinity);
  Results sum = Results::Zero();
  for (const Cause cause : counted) {
    const auto share = [&](std::size_t k) { return at.budget[cause][k] / square(at.value[k]); };
    sum += Results(share(output::liquid_mass_flow), share(output::gas_mass_flow),
                   share(output::mass_flow), at.budget[cause][output::gas_fraction]);
  }
  return sum;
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
    const std::vector<inverse::Precision> found = precision_at_flows(c, flows, results, engine);
    for (std::size_t i = 0; i < flows.size(); ++i)
      response.points[i].calibrated_variance = {
          variance_of(found[i], {Cause::noise, Cause::bias}),
          variance_of(found[i], {Cause::hardware, Cause::model})};
    return;
  }
  // Only a composition's is kept, which says that it is the known one.
  std::erase_if(c.uncertainties, [&](const ParameterUncertainty& stated) {
    const std::optional<Parameter> parameter = Parameter::find(c, stated.name);
    return !parameter || !parameter->is_composition();
  });
  c.model_error.published = false;
  std::vector<std::vector<inverse::Misreading>> misreadings;
  const std::vector<inverse::Precision> found =
      precision_at_flows(c, flows, results, engine, &misreadings);
  for (std::size_t i = 0; i < flows.size(); ++i)
    response.points[i].misreadings = pairs_of(misreadings[i], found[i].value);
}

/// Beyond a fold the readings answer to the composition the other way round. The lesser side is
/// taken to be ambiguous; in more detail, the inverse is asked about each point.
void mark_folds(const Case& c, Engine engine, Response& response) {
  std::vector<Eigen::Index> rows;
  for (const Sensor& sensor : c.sensors) {
    if (!sensor.is_absolute() && !is_low_range(sensor, c.sensors))
      rows.push_back(&sensor - c.sensors.data());
  }
  if (rows.size() != 2) return;
  std::array<std::vector<PointResponse*>, 2> sides;
  for (PointResponse& point : response.points) {
    if (point.obstacle != Obstacle::none) continue;
    const Eigen::MatrixXd& slopes = point.closures.front().slopes;
    const double turn =
        slopes(rows[0], 0) * slopes(rows[1], 1) - slopes(rows[0], 1) * slopes(rows[1], 0);
    sides.at(turn > 0 ? 1 : 0).push_back(&point);
  }
  std::ranges::sort(sides, {}, &std::vector<PointResponse*>::size);
  std::vector<PointResponse*>& suspects = sides.front();
  if (suspects.empty()) return;
  if (response.detail == Detail::rough) {
    for (PointResponse* point : suspects) point->obstacle = Obstacle::ambiguous;
    return;
  }
  suspects.insert(suspects.end(), sides.back().begin(), sides.back().end());
  Frame readings;
  for (const Sensor& sensor : c.sensors) {
    Column& column = readings.emplace_back(Column{sensor.name});
    for (const PointResponse* point : suspects)
      column.numbers.push_back(point->closures.front().readings[&sensor - c.sensors.data()]);
  }
  Case plain = without_model_error(c);
  plain.uncertainties.clear();
  const Frame found = invert(plain, readings, {}, {engine, 1}).results;
  const std::vector<std::string>& statuses = find_named(found, "status")->texts;
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    if (statuses[i] == "ambiguous") suspects[i]->obstacle = Obstacle::ambiguous;
  }
}

void apply_correlation_limits(Sweep& sweep, const std::vector<double>& grid, bool seeks_wetness,
                              Response& response) {
  const CorrelationLimits limits = correlation_limits(sweep.rig(), seeks_wetness);
  for (std::size_t i = 0; limits && i < response.points.size(); ++i) {
    PointResponse& point = response.points[i];
    if (!point.passes()) continue;
    const Stream<double> stream =
        sweep.stream_at(std::span(grid).subspan(2 * i, 2), point.flow[Condition::pressure]);
    Estimate state;
    state.value = Outputs(sweep.rig(), stream);
    limits(state);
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
  const std::vector<Boundary> flows = flows_at(sweep, grid);
  std::vector<Boundary> all = flows;
  if (stages.back() > first) {
    const std::size_t count = detail == Detail::rough ? rough_liquid_points : liquid_candidates;
    std::ranges::copy(liquid_flows(sweep.rig(), flows, count), std::back_inserter(all));
  }
  const Case built = with_build_tolerances(c);
  Prober prober(built);
  add_unknowns(built, prober);
  const std::size_t unknowns = prober.inputs().size();
  doubts = add_doubts(built, prober);
  std::vector<double> losses;
  const std::vector<Eigen::MatrixXd> found =
      prober.march(built, all, prober.inputs().size(), engine, &losses);
  const std::optional<Parameter> known = known_composition(c);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const bool is_liquid = i >= flows.size();
    PointResponse& point = (is_liquid ? liquid_points : points).emplace_back();
    point.flow = all[i];
    point.pressure_loss = losses[i];
    if (!found[i].allFinite()) {
      point.obstacle = Obstacle::blocked;
      continue;
    }
    point.closures.push_back(
        {found[i].col(0), found[i].middleCols(1, static_cast<Eigen::Index>(unknowns))});
    point.shifts = found[i].rightCols(std::ssize(doubts));
    if (known && !is_liquid) point.ratio_sd = ratio_sd_at(c, *known, point.flow);
  }
  for (const Kind kind : {Kind::slip, Kind::friction}) {
    for (const Choice& closure : rival_closures(c, kind))
      add_rival(with_rival(built, closure), kind, prober, unknowns, flows, engine, *this);
  }
  for (const Case& rival : riser_rivals(built))
    add_rival(rival, Kind::slip, prober, unknowns, flows, engine, *this);
  for (PointResponse& point : liquid_points)
    point.shifts.conservativeResizeLike(
        Eigen::MatrixXd::Zero(std::ssize(sensors), std::ssize(doubts)));

  if (stages.front() < Stage::two_phase || stages.front() == own_stage)
    add_inverse_errors(c, sweep.evaluate(grid), flows, engine, *this);
  apply_correlation_limits(sweep, grid, !known, *this);
  mark_folds(c, engine, *this);
}

Eigen::Index Response::row_of(const Sensor& sensor) const {
  const Sensor* own = find_named(sensors, sensor.name);
  if (own != nullptr) return own - sensors.data();
  return std::ranges::find_if(sensors,
                              [&](const Sensor& twin) { return has_same_taps(sensor, twin); }) -
         sensors.begin();
}

Eigen::MatrixXd weights_at(const Response& response, const std::vector<Sensor>& sensors,
                           const Eigen::VectorXd& readings) {
  Eigen::MatrixXd weights = Eigen::MatrixXd::Zero(std::ssize(sensors), readings.size());
  for (const Sensor& sensor : sensors) {
    const Eigen::Index row = response.row_of(sensor);
    const double reading = readings[row];
    const double sd =
        sensor.states_error() ? sensor.sd_at(reading) : least_relative_sd * abs(reading);
    if (abs(reading) < sensor.range() && sd > 0) weights(&sensor - sensors.data(), row) = 1 / sd;
  }
  return weights;
}

}  // namespace dptrain
