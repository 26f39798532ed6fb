// The figure of the measurement space: one reading against another, over the envelope.

#include <algorithm>

#include "base/error.hpp"
#include "closure/meters/meter_flow.hpp"
#include "output/figures/plots.hpp"
#include "solver/map/map.hpp"

namespace dptrain {
namespace {

constexpr std::size_t curve_points = 81;

/// A measure of the flow and one of the composition.
using State = std::array<double, 2>;
/// What the one or two sensors read; NaN where the flow does not pass.
using Reading = std::array<double, 2>;

/// The readings as a function of the two coordinates whose curves are drawn: mass flow and gas
/// fraction, or D₀ and α₀. In the second case the readings are over the pressure p₀.
class Space {
 public:
  Space(const Case& c, bool normalised, Engine engine)
      : sweep_(c, inputs(c), engine), normalised_(normalised) {
    sweep_.skip_choked();
    if (!normalised) return;
    if (!c.boundary.has(Condition::pressure))
      throw InputError("inlet.pressure", "the normalised space needs it");
    Case front = c;
    const auto nozzle = std::ranges::find_if(
        front.train, [](const ElementSpec& e) { return e.type->name == "nozzle"; });
    front.sensors.clear();
    const Rig& rig = sweep_.rig();
    area_ = circle_area(
        nozzle == front.train.end()
            ? rig.elements.front().inlet_diameter
            : rig.elements[static_cast<std::size_t>(nozzle - front.train.begin())].outlet_diameter);
    if (nozzle == front.train.end()) return;
    front.train.erase(nozzle + 1, front.train.end());
    front_ = std::make_unique<Sweep>(front, inputs(front), engine);
  }

  std::vector<Reading> at(const std::vector<State>& states) {
    const std::vector<double> pressures =
        normalised_ ? reference_pressures(states) : std::vector(states.size(), 1.0);
    const SweepResults& results = sweep_.evaluate(flows(states, pressures));
    std::vector<Reading> readings;
    readings.reserve(states.size());
    for (std::size_t i = 0; i < states.size(); ++i)
      readings.push_back({results.readings_at(i).front() / pressures[i],
                          results.readings_at(i).back() / pressures[i]});
    return readings;
  }

  /// At each composition, the largest flow measure up to `most` that passes.
  std::vector<State> limits(const std::vector<double>& compositions, double most) {
    std::vector<State> passing;
    passing.reserve(compositions.size());
    for (const double composition : compositions) passing.push_back({0, composition});
    for (int halving = 0; halving < 20; ++halving) {
      std::vector<State> trials = passing;
      for (State& trial : trials) trial[0] = std::min(trial[0] + std::ldexp(most, -halving), most);
      const std::vector<Reading> readings = at(trials);
      for (std::size_t i = 0; i < trials.size(); ++i)
        passing[i] = std::isnan(readings[i][0]) ? passing[i] : trials[i];
    }
    return passing;
  }

 private:
  static std::vector<Parameter> inputs(const Case& c) {
    return {Parameter(c, "mass_flow"), Parameter(c, "gas_fraction")};
  }

  std::vector<double> flows(const std::vector<State>& states,
                            const std::vector<double>& pressures) {
    std::vector<double> points;
    Inlet fluids(sweep_.rig());
    const double temperature = sweep_.boundary()[Condition::temperature];
    const Stream<double> inlet =
        normalised_ ? fluids.fluids(sweep_.boundary()[Condition::pressure], temperature)
                    : Stream<double>{};
    for (std::size_t i = 0; i < states.size(); ++i) {
      auto [flow, gas] = states[i];
      if (normalised_) {
        const double ratio =
            fluids.fluids(pressures[i], temperature).gas_density / inlet.liquid_density;
        flow = area_ * sqrt(flow * pressures[i] * inlet.liquid_density * blend(gas, 1, ratio));
        gas = MeterFlow<double>{quality_at_gas_fraction(gas, ratio),
                                inlet.gas_density / inlet.liquid_density, 0}
                  .gas_fraction();
      }
      points.insert(points.end(), {flow, gas});
    }
    return points;
  }

  /// The pressure p₀ at which each state's flow also leaves the nozzle; NaN if there is none.
  std::vector<double> reference_pressures(const std::vector<State>& states) {
    const double inlet = sweep_.boundary()[Condition::pressure];
    std::vector pressures(states.size(), front_ ? 0.5 * inlet : inlet);
    std::vector gaps(states.size(), 0.0);
    constexpr int halvings = 30;
    for (int halving = 2; front_ && halving <= halvings; ++halving) {
      const SweepResults& results = front_->evaluate(flows(states, pressures));
      for (std::size_t i = 0; i < states.size(); ++i) {
        const double excess = inlet - results.points[i].pressure_loss - pressures[i];
        pressures[i] += std::ldexp(excess > 0 ? inlet : -inlet, -halving);
        if (results.ok(i)) gaps[i] = abs(excess);
        if (halving == halvings && gaps[i] > 1e-4 * inlet) pressures[i] = not_a_number;
      }
    }
    return pressures;
  }

  Sweep sweep_;
  std::unique_ptr<Sweep> front_;
  bool normalised_;
  double area_ = 0;
};

Case with_sensors(Case c, const std::vector<std::string>& names) {
  std::vector<Sensor> chosen;
  chosen.reserve(names.size());
  for (const std::string& name : names)
    chosen.push_back(require_named(c.sensors, name, "--sensors", "sensor"));
  if (names.empty())
    std::ranges::copy_if(c.sensors, std::back_inserter(chosen),
                         [&](const Sensor& s) { return !s.is_absolute() && chosen.size() < 2; });
  if (chosen.empty() || chosen.size() > 2)
    throw InputError("sensors", "a measurement space needs one or two");
  c.sensors = chosen;
  return c;
}

std::vector<double> spread(Interval range, std::size_t count) {
  return grid_points({{"", range, count}}, 0, count);
}

class SpacePlot {
 public:
  SpacePlot(const Case& c, const SpaceOptions& options, const Display& display, Engine engine)
      : case_(with_sensors(c, options.sensors)),
        options_(&options),
        space_(case_, options.normalised, engine),
        ranges_(envelope_extremes(case_)),
        display_(display.for_flow(ranges_[0].high)) {
    if (options.ratio && !is_pair()) throw InputError("--ratio", "needs two sensors");
    if (options.normalised && !options.measured.empty())
      throw InputError("--points",
                       "cannot go on the normalised space, since readings do not give p₀");
    if (!options.normalised) return;
    const double wettest = between(ranges_[1].low, 0.1, 1);
    ranges_ = {Interval{0.01, std::min(3.0, space_.limits({wettest}, 4).front()[0])},
               Interval{wettest, std::max(wettest, ranges_[1].high)}};
  }

  Figure figure() {
    const bool normalised = options_->normalised;
    const DisplayUnit unit = display_.unit(flow_dimension());
    const std::vector<double> compositions = round_values(ranges_[1], 8);
    std::vector<double> flows = round_values({unit(ranges_[0].low), unit(ranges_[0].high)}, 7);
    if (normalised) flows = round_values(ranges_[0], 10);
    for (double& flow : flows) flow *= unit.scale;
    for (const State& limit : space_.limits(compositions, ranges_[0].high)) {
      std::vector<State> states;
      // Closer together towards the limit, where the curves bend most.
      for (const double t : spread(fraction, curve_points))
        states.push_back(
            {blend(square(1 - t), limit[0], std::min(ranges_[0].low, limit[0])), limit[1]});
      add({normalised ? "α₀" : "gas fraction", display_.number(limit[1]), Stroke::line, Ink::blue},
          states);
    }
    std::vector<State> limits =
        space_.limits(spread(ranges_[1], 2 * curve_points), ranges_[0].high);
    for (const double flow : is_pair() ? flows : std::vector<double>{})
      add_constant_flow(flow, limits);
    std::erase_if(limits, [&](const State& limit) { return limit[0] == ranges_[0].high; });
    add({"choking limit", "", Stroke::bold, Ink::black}, limits);
    if (is_pair()) add_fold();
    if (is_pair() && !normalised) add_ellipses(flows, compositions);
    add_measured();
    set_axes();
    return {case_.name, {panel_}, display_};
  }

 private:
  [[nodiscard]] bool is_pair() const { return case_.sensors.size() == 2; }
  [[nodiscard]] Dimension flow_dimension() const {
    return options_->normalised ? Dimension::none : Dimension::mass_flow;
  }

  void add_point(Series& series, double flow, const Reading& reading) const {
    series.add(is_pair() ? reading[0] : flow,
               options_->ratio ? reading[1] / reading[0] : reading[1]);
  }

  void keep(const Series& series) {
    if (std::ranges::any_of(series.y, [](double y) { return std::isfinite(y); }))
      panel_.series.push_back(series);
  }

  void add(Series series, const std::vector<State>& states) {
    if (states.empty()) return;
    const std::vector<Reading> readings = space_.at(states);
    for (std::size_t i = 0; i < states.size(); ++i) add_point(series, states[i][0], readings[i]);
    keep(series);
  }

  void add_constant_flow(double flow, const std::vector<State>& limits) {
    if (flow > ranges_[0].high) return;
    std::vector<State> states;
    for (std::size_t i = 0; i < limits.size(); ++i) {
      const bool meets_limit = i > 0 && limits[i - 1][0] > flow && limits[i][0] < flow;
      const double t =
          meets_limit ? (limits[i - 1][0] - flow) / (limits[i - 1][0] - limits[i][0]) : 1;
      for (const double share : meets_limit ? std::vector{0.7, 0.9, 0.98} : std::vector<double>{})
        states.push_back({flow, blend(share * t, limits[i - 1][1], limits[i][1])});
      states.push_back({flow, limits[i][1]});
    }
    add({options_->normalised ? "D₀" : display_.heading("mass flow", Dimension::mass_flow),
         display_.number(flow, flow_dimension()), Stroke::dashed, Ink::vermilion},
        states);
  }

  /// Where the Jacobian of the two readings changes sign.
  void add_fold() {
    constexpr std::size_t count = 60;
    const std::vector<double> compositions = spread(ranges_[1], count);
    std::array<std::vector<State>, 2> branches;
    for (const double flow : spread(ranges_[0], count)) {
      std::vector<State> states;
      for (const double gas : compositions)
        states.insert(
            states.end(),
            {{flow, gas}, {0.99999 * flow, gas}, {flow, gas + (gas < 0.5 ? 1e-5 : -1e-5)}});
      const std::vector<Reading> r = space_.at(states);
      const auto determinant = [&](std::size_t i) {
        const auto change = [&](std::size_t probe, std::size_t k) {
          return r[3 * i + probe].at(k) / r[3 * i].at(k) - 1;
        };
        return (change(1, 0) * change(2, 1) - change(1, 1) * change(2, 0)) *
               (compositions[i] < 0.5 ? 1 : -1);
      };
      for (std::size_t i = 1; i < count; ++i) {
        const double before = determinant(i - 1);
        const double after = determinant(i);
        if (before * after < 0 && abs(before - after) > 1e-15)
          branches.at(before > 0 ? 1 : 0)
              .push_back(
                  {flow, blend(before / (before - after), compositions[i - 1], compositions[i])});
      }
    }
    for (const auto& branch : branches) add({"fold", "", Stroke::dotted, Ink::purple}, branch);
  }

  void add_ellipses(const std::vector<double>& flows, const std::vector<double>& compositions) {
    if (!case_.sensors[0].states_error() && !case_.sensors[1].states_error()) return;
    std::vector<State> centres;
    for (std::size_t i = 1; i < flows.size(); i += 2) {
      for (std::size_t k = 1; k < compositions.size(); k += 2)
        centres.push_back({flows[i], compositions[k]});
    }
    if (centres.empty()) return;
    Series ellipses{"sensor error, 95 %", "", Stroke::line, Ink::green};
    for (const Reading& centre : space_.at(centres)) {
      const auto radius = [&](std::size_t k) {
        return sqrt(-2 * log(0.05)) * case_.sensors[k].sd_at(centre.at(k));
      };
      for (const double angle : spread({0, 2 * pi}, 25))
        add_point(ellipses, 0,
                  {centre[0] + radius(0) * cos(angle), centre[1] + radius(1) * sin(angle)});
      ellipses.add(not_a_number, not_a_number);
    }
    keep(ellipses);
  }

  void add_measured() {
    const Frame& measured = options_->measured;
    if (measured.empty()) return;
    const std::vector<double>& first =
        numbers_of(measured, is_pair() ? case_.sensors.front().name : "mass_flow");
    const std::vector<double>& second = numbers_of(measured, case_.sensors.back().name);
    Series points{"measured", "", Stroke::points, Ink::black};
    for (std::size_t i = 0; i < first.size(); ++i)
      add_point(points, first[i], {first[i], second[i]});
    keep(points);
  }

  void set_axes() {
    if (panel_.series.empty()) throw InputError("envelope", "no flow in it passes the train");
    const auto axis = [&](const Sensor& s) {
      return options_->normalised ? FigureAxis{s.name + " / p₀"}
                                  : FigureAxis{s.name, s.dimension()};
    };
    panel_.x = is_pair() ? axis(case_.sensors.front())
                         : FigureAxis{options_->normalised ? "D₀ = ρu²/p₀" : "mass flow",
                                      flow_dimension()};
    panel_.y = options_->ratio ? FigureAxis{case_.sensors[1].name + " / " + case_.sensors[0].name}
                               : axis(case_.sensors.back());
  }

  Case case_;
  const SpaceOptions* options_;
  Space space_;
  std::array<Interval, 2> ranges_;
  Display display_;
  Panel panel_;
};

}  // namespace

Figure space_figure(const Case& c, const SpaceOptions& options, const Display& display,
                    Engine engine) {
  return SpacePlot(c, options, display, engine).figure();
}

}  // namespace dptrain
