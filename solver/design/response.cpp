#include "solver/design/response.hpp"

#include <algorithm>
#include <numbers>

#include "base/error.hpp"
#include "solver/calibration/tolerances.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/design/flow_precision.hpp"
#include "solver/design/folds.hpp"
#include "solver/design/prober.hpp"
#include "solver/inverse/correlation_limits.hpp"

namespace dptrain {
namespace {

/// What states no error is taken to be good to this share.
constexpr double least_relative_sd = 1e-5;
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
  std::ranges::copy(model_parameter_errors(c), std::back_inserter(all));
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

/// The slips come first. Each friction then adds its own step to every one of them.
void add_rival(const Case& rival, Kind kind, const Prober& prober, std::size_t unknowns,
               const std::vector<Boundary>& flows, Engine engine, Response& response) {
  const std::vector<Eigen::MatrixXd> found =
      prober.march_rival(rival, flows, unknowns, engine).columns;
  response.doubts.push_back(
      {{Culprit::Kind::closures, std::string(name_of(kind))}, Stage::two_phase, true});
  for (std::size_t i = 0; i < flows.size(); ++i) {
    PointResponse& point = response.points[i];
    if (!point.passes()) continue;
    point.shifts.conservativeResizeLike(
        Eigen::MatrixXd::Zero(point.shifts.rows(), std::ssize(response.doubts)));
    if (!found[i].allFinite()) continue;
    point.shifts.rightCols(1) = rival_sd * (found[i].col(0) - point.closures.front().readings);
    const Reaction own = point.closures.front();
    for (std::size_t k = 0; k < (kind == Kind::slip ? 1 : point.slip_count); ++k) {
      Reaction reaction = point.closures[k];
      reaction.readings += found[i].col(0) - own.readings;
      reaction.slopes += found[i].rightCols(found[i].cols() - 1) - own.slopes;
      point.closures.push_back(std::move(reaction));
    }
    if (kind == Kind::slip) ++point.slip_count;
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
  c.model_error.published = c.model_error.phase_change = false;
  std::vector<std::vector<inverse::Misreading>> misreadings;
  const std::vector<inverse::Precision> found =
      precision_at_flows(c, flows, results, engine, &misreadings);
  for (std::size_t i = 0; i < flows.size(); ++i)
    response.points[i].misreadings = pairs_of(misreadings[i], found[i].value);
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
  const auto [found, losses] = prober.march(built, all, engine);
  const std::optional<Parameter> known = known_composition(c);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const bool is_liquid = i >= flows.size();
    PointResponse& point = (is_liquid ? liquid_points : points).emplace_back();
    point.flow = all[i];
    point.pressure_loss = losses[i];
    const bool lacks_phase =
        !is_liquid &&
        !(point.flow[Condition::liquid_mass_flow] * point.flow[Condition::gas_mass_flow] > 0);
    if (lacks_phase || !found[i].allFinite()) {
      point.obstacle = lacks_phase ? Obstacle::one_phase : Obstacle::blocked;
      continue;
    }
    point.closures.push_back(
        {found[i].col(0), found[i].middleCols(1, static_cast<Eigen::Index>(unknowns))});
    point.shifts = found[i].rightCols(std::ssize(doubts));
    if (known && !is_liquid) point.ratio_sd = ratio_sd_at(c, *known, point.flow);
  }
  for (const Case& rival : riser_rivals(built))
    add_rival(rival, Kind::slip, prober, unknowns, flows, engine, *this);
  for (const Kind kind : {Kind::slip, Kind::friction}) {
    for (const Choice& closure : rival_closures(c, kind))
      add_rival(with_rival(built, closure), kind, prober, unknowns, flows, engine, *this);
  }
  for (PointResponse& point : liquid_points)
    point.shifts.conservativeResizeLike(
        Eigen::MatrixXd::Zero(std::ssize(sensors), std::ssize(doubts)));

  if (stages.front() < Stage::two_phase || stages.front() == own_stage)
    add_inverse_errors(c, sweep.evaluate(grid), flows, engine, *this);
  apply_correlation_limits(sweep, grid, !known, *this);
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
            sensor.states_error() ? sensor.sd_at(reading) : least_relative_sd * abs(reading);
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
