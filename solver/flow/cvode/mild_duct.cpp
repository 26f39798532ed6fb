// CVODE starts each duct at first order, and needs a hundred steps or more to cross it. Most ducts
// are short and far from choking, and Dormand and Prince's pair crosses those in a few, to the same
// accuracy. It marches in position, not in τ, so it finds no events and gives up near them.

#include "solver/flow/cvode/mild_duct.hpp"

#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "solver/flow/energy.hpp"

namespace dptrain {
namespace {

/// On each step's estimate, which is for the lower order and so overstates the error.
constexpr double tolerance = 1e-9;
/// Of 1 − M². Errors grow as its inverse.
constexpr double least_margin = 0.1;
/// The pressure keeps this share of its fall clear of the lowest pressure.
constexpr double least_room = 1e-3;
constexpr int most_steps = 60;

/// The changes in drop and in temperature since the inlet.
using State = std::array<double, 2>;

bool is_smooth(const Choice& closure) {
  return closure.model->vectorised || closure.model->name == "recommended";
}

/// Position along a duct, and its derivative, from a measure of progress. In a cone the
/// pressure changes nearly in proportion to D⁻⁴, so progress is measured in that.
Dual<double> position_at(const Shape<double>& shape, double progress) {
  const double taper = shape.change / shape.duct.inlet_diameter;
  const bool has_drag = shape.duct.has_friction();
  if (shape.duct.has_core() || abs(taper) < 1e-3 || (has_drag && abs(taper) > 0.6))
    return variable(progress);
  const Dual<double> fourth = blend(variable(progress), 1.0, power(1 + taper, -4));
  return (1.0 / sqrt(sqrt(fourth)) - 1.0) / taper;
}

/// Without drag only the open area counts, so a plain cone can stand for a duct with a core.
Shape<double> simplified(const Passage<double>& passage, const Shape<double>& shape) {
  const Duct& duct = shape.duct;
  if (!duct.has_core() || duct.has_friction() || passage.element().sine != 0) return shape;
  return {{.inlet_diameter = shape.diameter(0.0),
           .outlet_diameter = shape.diameter(1.0),
           .efficiency = duct.efficiency}};
}

}  // namespace

std::optional<Station<double>> cross_mild_duct(const Passage<double>& passage,
                                               const Shape<double>& whole,
                                               const Station<double>& inlet) {
  const Closures& closures = passage.element().closures;
  if (!closures.recommended_thermal || !is_smooth(closures.slip) || !is_smooth(closures.friction))
    return std::nullopt;
  const Shape<double> shape = simplified(passage, whole);
  const double room = passage.pressure(inlet) - passage.stream().lowest_pressure;
  const auto rates = [&](const State& change, State& rate, double progress) {
    rate.fill(not_a_number);
    if (!(change[0] < (1 - least_room) * room && abs(change[1]) < 0.5 * inlet.temperature)) return;
    const Dual<double> position = position_at(shape, progress);
    const Slopes<double> slopes = thermal_slopes(
        passage, shape, position.value,
        {inlet.drop + change[0], inlet.temperature + change[1], shape.diameter(position.value)});
    if (!(slopes.position > least_margin)) return;
    rate = {slopes.drop * position.slope / slopes.position,
            slopes.temperature * position.slope / slopes.position};
  };

  boost::numeric::odeint::runge_kutta_dopri5<State> stepper;
  State change{};
  State rate{};
  rates(change, rate, 0);
  double progress = 0;
  double step = at_most(0.1 * passage.pressure(inlet) / (abs(rate[0]) + tiny), 1.0);
  double size = 0;  // of the drop, in which friction and gravity may cancel
  for (int i = 0; i < most_steps; ++i) {
    const bool is_last = progress + step >= 1;
    if (is_last) step = 1 - progress;
    State next{};
    State next_rate{};
    State error{};
    stepper.do_step(rates, change, rate, progress, next, next_rate, step, error);
    if (!std::isfinite(error[0] + error[1])) return std::nullopt;
    const double reached = std::max({size, abs(next[0]), tiny});
    const double excess = (abs(error[0]) / reached + abs(error[1]) / inlet.temperature) / tolerance;
    if (excess < 1) {
      if (is_last)
        return {{inlet.drop + next[0], inlet.temperature + next[1], shape.diameter(1.0)}};
      progress += step;
      change = next;
      rate = next_rate;
      size = reached;
    }
    step *= between(0.85 * power(excess + tiny, -0.2), 0.1, 4);
  }
  return std::nullopt;
}

}  // namespace dptrain
