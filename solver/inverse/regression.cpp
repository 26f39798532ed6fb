// Finds the pressure at each tap from a row's readings, for the papers' regressions.

#include "solver/inverse/regression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "solver/flow/solve.hpp"

namespace dptrain {

Observation observation(const Observations& rows, std::size_t row) {
  return {row_major(rows.readings, row, 1), row_major(rows.settings, row, 1),
          rows.fluctuation.empty() ? not_a_number : rows.fluctuation[row]};
}

Regression::Regression(const Case& c, Method method, std::vector<Parameter> settings)
    : case_(c), method_(method), settings_(std::move(settings)), rig_(std::make_unique<Rig>(c)) {
  for (std::size_t i = 0; i < rig_->taps.size(); ++i) nodes_.push_back(i - rig_->taps[i].element);
}

std::size_t Regression::node(const std::string& tap) const {
  return nodes_[static_cast<std::size_t>(find_named(rig_->taps, tap) - rig_->taps.data())];
}

Stream<double> Regression::fluids(double pressure) const {
  return Inlet(*rig_).fluids(pressure, case_.boundary[Condition::temperature]);
}

/// Carries known pressures along the differential sensors.
void Regression::spread(std::vector<double>& pressures, std::span<const double> readings) const {
  for (std::size_t pass = 0; pass < readings.size(); ++pass) {
    for (std::size_t i = 0; i < readings.size(); ++i) {
      const Probe& probe = rig_->probes[i];
      if (!probe.to) continue;
      double& from = pressures[nodes_[probe.from]];
      double& to = pressures[nodes_[*probe.to]];
      if (std::isnan(from)) from = to + readings[i] - probe.offset;
      if (std::isnan(to)) to = from - readings[i] + probe.offset;
    }
  }
}

void Regression::require(const std::vector<std::pair<std::string, std::string>>& differentials) {
  const std::vector<double> readings(case_.sensors.size(), 0);
  const auto reached_from = [&](std::size_t start) {
    std::vector<double> pressures(nodes_.back() + 1, not_a_number);
    pressures[start] = 0;
    spread(pressures, readings);
    return pressures;
  };
  for (const auto& [from, to] : differentials) {
    if (std::isnan(reached_from(node(from))[node(to)]))
      throw InputError(std::string(constants().model->name),
                       fmt::format("needs readings of the differential from {} to {}", from, to));
  }
  first_differential_ = {node(differentials.front().first), node(differentials.front().second)};
  const March march = Solver(*rig_).solve(case_.boundary).march;
  usual_drops_.assign(nodes_.back() + 1, 0);
  for (std::size_t i = 0; i < march.taps.size() && march.passed(); ++i)
    usual_drops_[nodes_[i]] = march.taps[i].station.drop;
  const std::vector<double> reached =
      reached_from(case_.boundary.has(Condition::pressure) ? 0 : nodes_.back());
  const auto unreached = [&](const auto& taps) { return std::isnan(reached[node(taps.first)]); };
  if (std::ranges::none_of(case_.sensors, &Sensor::is_absolute) &&
      std::ranges::any_of(differentials, unreached)) {
    warn(
        "no sensor spans part of the train, so its pressure drop is scaled from the case's own "
        "operating point");
  }
}

bool Regression::load(const Observation& row) {
  case_.boundary.make_room_for(conditions_among(settings_));
  for (std::size_t i = 0; i < settings_.size(); ++i) settings_[i].set(case_, row.settings[i]);
  if (std::ranges::any_of(settings_, [](const Parameter& p) { return !p.condition(); }))
    rig_ = std::make_unique<Rig>(case_);
  if (std::ranges::any_of(row.readings, [](double x) { return std::isnan(x); })) return false;
  fluctuation_ = row.fluctuation;
  std::vector<double> relative(nodes_.back() + 1, not_a_number);
  pressures_ = relative;
  const auto [from, to] = first_differential_;
  relative[from] = 0;
  spread(relative, row.readings);
  const double scale = -relative[to] / (usual_drops_[to] - usual_drops_[from] + tiny);

  for (std::size_t i = 0; i < row.readings.size(); ++i) {
    if (!rig_->probes[i].to)
      pressures_[nodes_[rig_->probes[i].from]] = row.readings[i] - rig_->probes[i].offset;
  }
  const auto known = [](double p) { return !std::isnan(p); };
  if (std::ranges::none_of(pressures_, known)) {
    pressures_.front() = case_.boundary[Condition::pressure];
    if (!known(pressures_.front())) pressures_.back() = case_.boundary[Condition::outlet_pressure];
  }
  // Where the sensors do not reach, step to the next node by the model's share of the drop.
  for (spread(pressures_, row.readings); !std::ranges::all_of(pressures_, known);
       spread(pressures_, row.readings)) {
    const auto edge = std::ranges::adjacent_find(
        pressures_, [&](double a, double b) { return known(a) != known(b); });
    if (edge == pressures_.end()) return false;
    const auto k = static_cast<std::size_t>(edge - pressures_.begin());
    const double drop = scale * (usual_drops_[k + 1] - usual_drops_[k]);
    if (!std::isfinite(drop)) return false;
    if (known(edge[0])) {
      edge[1] = edge[0] - drop;
    } else {
      edge[0] = edge[1] + drop;
    }
  }
  return std::ranges::min(pressures_) > 0;
}

Outputs Regression::state(const Boundary& flow) const {
  Boundary inlet = flow;
  inlet[Condition::pressure] = pressures_.front();
  inlet[Condition::temperature] = case_.boundary[Condition::temperature];
  return {*rig_, Inlet(*rig_).stream(inlet)};
}

Estimate Regression::estimate(const Observation& row) {
  Estimate estimate;
  try {
    if (!load(row)) return estimate;
    estimate.verdict = Verdict::ok;
    solve(estimate);
    Boundary flow;
    flow[Condition::mass_flow] = estimate.value[output::mass_flow];
    flow[Condition::gas_fraction] = estimate.value[output::gas_fraction];
    if (!fraction.contains(flow[Condition::gas_fraction]) &&
        std::isfinite(flow[Condition::gas_fraction]))
      estimate.flag("gas_fraction_outside_0_to_1");
    if (!fraction.contains(flow[Condition::gas_fraction]) || !(flow[Condition::mass_flow] >= 0)) {
      estimate.verdict = Verdict::no_solution;
      return estimate;
    }
    const Outputs own = std::exchange(estimate.value, state(flow));
    estimate.value[output::void_fraction] = own[output::void_fraction];
    estimate.value[output::density] = own[output::density];
  } catch (const InputError&) {
    return {};
  }
  return estimate;
}

std::array<double, 3> Regression::errors(const Observation& row) {
  if (!load(row)) return {not_a_number, not_a_number, not_a_number};
  const Outputs truth = state(case_.boundary);
  return errors_at(truth[output::mass_flow], truth[output::gas_fraction]);
}

}  // namespace dptrain
