#include "solver/inverse/no_flow.hpp"

#include <algorithm>

#include "solver/map/map.hpp"

namespace dptrain {
namespace {

/// A reading is zero within this many of its standard deviations.
constexpr double zero_reach = 4;
/// The cut-off is this share of what the envelope's lowest flow reads, or about a tenth of that
/// flow.
constexpr double cut_off_share = 0.01;
/// A standing liquid may be this much denser or lighter than the case's.
constexpr double head_leeway = 0.02;

}  // namespace

std::vector<StandingHeads> standing_heads(const Case& c) {
  const Rig rig(c);
  const Stream<double> fluids =
      Inlet(rig).fluids(c.boundary.stated_pressure(), c.boundary[Condition::temperature]);
  const double gas = c.gas.is_absent() ? fluids.liquid_density : fluids.gas_density;
  const double liquid = c.liquid.is_absent() ? gas : fluids.liquid_density;
  std::vector<StandingHeads> heads;
  heads.reserve(rig.probes.size());
  for (const Probe& probe : rig.probes)
    heads.push_back({gravity * gas * rig.rise(probe), gravity * liquid * rig.rise(probe)});
  return heads;
}

NoFlowTest::NoFlowTest(const Binding& binding, bool has_cut_off) {
  const Case& c = binding.source();
  const auto is_rate = [](const Parameter& p) { return p.is_flow() && !p.is_composition(); };
  if (std::ranges::any_of(binding.settings(), is_rate)) return;
  const std::vector<StandingHeads> heads = standing_heads(c);
  std::vector<double> lowest(c.sensors.size(), not_a_number);
  if (has_cut_off && !c.envelope.empty()) {
    const auto [flows, gas_fractions] = envelope_extremes(c);
    Sweep sweep(c, {Parameter(c, "mass_flow"), Parameter(c, "gas_fraction")});
    sweep.skip_choked();
    std::ranges::copy(sweep.evaluate(std::array{flows.low, gas_fractions.low}).readings,
                      lowest.begin());
  }
  double flattest = infinity;
  for (std::size_t k = 0; k < c.sensors.size(); ++k) {
    const Sensor& sensor = c.sensors[k];
    if (sensor.is_absolute()) continue;
    differentials_.push_back(
        {k, sensor, heads[k], std::fmax(cut_off_share * abs(lowest[k] - sensor.offset()), 0.0)});
    flattest = std::min(flattest, abs(heads[k].liquid));
  }
  for (Differential& one : differentials_) one.decides = abs(one.heads.liquid) <= flattest;
}

bool NoFlowTest::reads_still(const Observations& rows, std::size_t row, bool is_lenient) const {
  bool is_decided = false;
  for (const auto& [place, sensor, heads, cut_off, decides] : differentials_) {
    const double offset = sensor.offset();
    const double reading = rows.readings[place].numbers[row] - offset;
    if (std::isnan(reading)) return false;
    const double margin =
        head_leeway * abs(heads.liquid) +
        std::max(zero_reach * sensor.sd_at(offset + heads.liquid, rows.samples_in(row)),
                 is_lenient ? cut_off : 0);
    const auto [low, high] = std::minmax(heads.gas, heads.liquid);
    if (reading < low - margin || reading > high + margin) return false;
    if (!decides) continue;
    // Liquid may stand at any height between the other taps.
    if (reading > low + margin && reading < high - margin) return false;
    is_decided = is_lenient || heads.liquid == 0;
  }
  return is_decided;
}

bool NoFlowTest::is_certain(const Observations& rows, std::size_t row) const {
  return (row < rows.no_flow.size() && rows.no_flow[row] > 0) || reads_still(rows, row, false);
}

bool NoFlowTest::is_likely(const Observations& rows, std::size_t row) const {
  return reads_still(rows, row, true);
}

}  // namespace dptrain
