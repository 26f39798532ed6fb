// CVODE marches a duct's equations in τ by its Adams methods, which suit them: they are not stiff.
// Its root finder stops the march at the end of the duct, at the sonic point, at the lowest
// pressure or at a kink, whichever comes first. The tolerances are near rounding, since this is the
// reference that the lanes are checked against.

#include "solver/flow/cvode/integrator.hpp"

#include <cvode/cvode.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <algorithm>

#include "base/roots.hpp"
#include "solver/flow/cvode/sundials.hpp"
#include "solver/flow/duct_equations.hpp"
#include "solver/flow/energy.hpp"

namespace dptrain {
namespace {

// Near choking the error grows by 1/(1 − M²), and an inversion multiplies it by hundreds more.
constexpr double relative_tolerance = 1e-11;
constexpr double absolute_tolerance = 1e-12;
constexpr double far_tau = 1e12;
/// Of the tolerances, for a kink in a closure that needs a shorter step than rounding allows.
constexpr double kink_slack = 1000;
/// Of 1 − M². A march that never ends, and is this near sonic, is creeping up on a choke.
constexpr double stalled_margin = 1e-4;
/// Drag can slow a supersonic flow to sonic so smoothly that τ never gets there. This is near
/// enough.
constexpr double node_margin = 1e-7;

enum Event : std::uint8_t { at_end, at_sonic, at_lowest_pressure, at_kink, event_count };

/// One duct as CVODE sees it: each variable of the state is over its scale.
struct DuctProblem {
  const DuctEquations<double>* equations;
  const Passage<double>* passage;
  State<double> scales;
  double to;
  double sonic_within;

  [[nodiscard]] State<double> unscaled(N_Vector vector) const {
    State<double> state{};
    std::ranges::transform(sundials::view(vector), scales, state.begin(), std::multiplies());
    return state;
  }
  [[nodiscard]] DuctPoint point(N_Vector vector) const {
    const State<double> state = unscaled(vector);
    return {state[state::position], equations->station(state)};
  }
};

/// An unphysical trial state is a recoverable error: CVODE tries a shorter step.
int duct_rates(double /*tau*/, N_Vector state, N_Vector rates, void* data) noexcept try {
  const auto& problem = *static_cast<const DuctProblem*>(data);
  const auto scaled = sundials::view(rates);
  std::ranges::transform(problem.equations->rates(problem.unscaled(state)), problem.scales,
                         scaled.begin(), std::divides());
  return std::ranges::all_of(scaled, is_finite<double>) ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}

int duct_events(double /*tau*/, N_Vector state, double* g, void* data) noexcept try {
  const auto& problem = *static_cast<const DuctProblem*>(data);
  const DuctPoint at = problem.point(state);
  g[at_end] = problem.to - at.position;
  g[at_sonic] = problem.equations->develops()
                    ? problem.equations->rates(problem.unscaled(state))[state::position] -
                          problem.sonic_within
                    : subsonic_margin(*problem.passage, at.station);
  const double pressure = problem.passage->pressure(at.station);
  g[at_lowest_pressure] = pressure - problem.passage->stream().lowest_pressure;
  // CVODE ignores a function that starts at zero, as this would in a saturated liquid.
  const auto range = problem.passage->smooth_range();
  g[at_kink] = range ? std::min(pressure - range->floor + tiny, range->ceiling - pressure) : 1;
  return 0;
} catch (const std::exception&) {
  return 1;
}

}  // namespace

class Integrator::Cvode {
 public:
  Cvode() {
    using sundials::check;
    N_VConst(0, state_.get());
    check(CVodeInit(memory_.get(), duct_rates, 0, state_.get()));
    check(CVodeSetNonlinearSolver(memory_.get(), corrector_.get()));
    check(CVodeRootInit(memory_.get(), event_count, duct_events));
    check(CVodeSetUserData(memory_.get(), &problem_));
    check(CVodeSetMaxNumSteps(memory_.get(), 20000));
    // A kink in a closure is a jump in M², which takes many halvings of the step to cross.
    check(CVodeSetMaxErrTestFails(memory_.get(), 60));
    check(CVodeSetMaxConvFails(memory_.get(), 60));
#if SUNDIALS_VERSION_MAJOR < 7
    check(CVodeSetErrFile(memory_.get(), nullptr));
#endif
  }

  /// `slack` multiplies the tolerances.
  DuctResult solve(const DuctProblem& problem, std::vector<DuctPoint>* samples, double slack) {
    // CVODE's norm is a mean, which variables that are not in use would thin.
    if (!problem.equations->develops())
      slack *= sqrt(static_cast<double>(state::algebraic_count) / state::count);
    sundials::check(
        CVodeSStolerances(memory_.get(), slack * relative_tolerance, slack * absolute_tolerance));
    problem_ = problem;
    restart();
    double tau = 0;
    const int flag = CVode(memory_.get(), far_tau, state_.get(), &tau, CV_NORMAL);
    DuctResult result{Status::failed, problem_.point(state_.get()),
                      problem_.unscaled(state_.get())[state::growth]};
    if (flag != CV_ROOT_RETURN) {
      // τ runs on for ever at a point where both sides of the equation vanish.
      if (problem_.equations->rates(problem_.unscaled(state_.get()))[state::position] <
          stalled_margin)
        result.status = Status::choked;
      return result;
    }
    std::array<int, event_count> found{};
    sundials::check(CVodeGetRootInfo(memory_.get(), found.data()));
    if (found[at_end] == 0 && result.end.position < problem_.to) {
      result.status = found[at_sonic] != 0 ? Status::choked : Status::ok;  // at a kink
      if (found[at_lowest_pressure] != 0) result.status = Status::cavitation;
    } else {
      if (found[at_end] == 0) tau = earlier_end(tau);
      result = {Status::ok, {problem_.to, interpolated(tau).station}, result.growth};
    }
    constexpr double least_sampled = 1e-9;  // of the duct, ahead of a kink
    const double marched = result.end.position - problem_.equations->start()[state::position];
    if (samples != nullptr && (found[at_kink] == 0 || marched > least_sampled))
      sample(tau, *samples);
    return result;
  }

 private:
  void restart() {
    constexpr double first_step = 1e-6;  // of the duct, or of the pressure
    std::ranges::transform(problem_.equations->start(), problem_.scales,
                           sundials::view(state_.get()).begin(), std::divides());
    const double pressure = problem_.passage->pressure(problem_.point(state_.get()).station);
    sundials::check(CVodeReInit(memory_.get(), 0, state_.get()));
    sundials::check(CVodeSetInitStep(
        memory_.get(), first_step * std::min(1.0, pressure / problem_.scales[state::drop])));
  }

  DuctPoint interpolated(double tau) {
    sundials::check(CVodeGetDky(memory_.get(), tau, 0, state_.get()));
    return problem_.point(state_.get());
  }

  /// One step can pass the end, turn round at the sonic point and come back, with no change of
  /// sign.
  double earlier_end(double tau) {
    double now = 0;
    double step = 0;
    sundials::check(CVodeGetCurrentTime(memory_.get(), &now));
    sundials::check(CVodeGetLastStep(memory_.get(), &step));
    const auto beyond = [&](double t) { return interpolated(t).position - problem_.to; };
    return beyond(now - step) < 0 ? bracketed_root(beyond, {now - step, tau}) : now - step;
  }

  /// Even steps in τ crowd the points where the pressure falls fastest. A developing slip also
  /// changes quickly at the start, and may be marched in many short stretches.
  void sample(double end, std::vector<DuctPoint>& samples) {
    const bool develops = problem_.equations->develops();
    const double stretch = problem_.to - problem_.equations->start()[state::position];
    const int intervals = develops ? static_cast<int>(100 * sqrt(stretch)) : 40;
    restart();
    for (int i = 1; i < intervals; ++i) {
      double tau = 0;
      const double share = power(static_cast<double>(i) / intervals, develops ? 1.5 : 1);
      if (CVode(memory_.get(), end * share, state_.get(), &tau, CV_NORMAL) != CV_SUCCESS) return;
      samples.push_back(problem_.point(state_.get()));
    }
  }

  DuctProblem problem_{};
  sundials::Owner<SUNContext> context_ = sundials::make_context();
  sundials::Owner<N_Vector> state_ = sundials::make_vector(state::count, context_.get());
  sundials::Owner<SUNNonlinearSolver> corrector_ =
      sundials::own(SUNNonlinSol_FixedPoint(state_.get(), 0, context_.get()),
                    [](SUNNonlinearSolver s) { SUNNonlinSolFree(s); });
  sundials::Owner<void*> memory_ =
      sundials::own(CVodeCreate(CV_ADAMS, context_.get()), [](void* m) { CVodeFree(&m); });
};

Integrator::Integrator() = default;
Integrator::~Integrator() = default;

DuctResult Integrator::march(const Passage<double>& passage, const Shape<double>& shape,
                             const DuctPoint& start, double to, bool supersonic,
                             std::vector<DuctPoint>* samples) {
  const Stretch<double> stretch{shape, Terms(shape.duct), start.position, to, supersonic};
  const DuctEquations<double> equations(passage, stretch, start.station);
  const State<double> rates = equations.rates(equations.start());
  if (!(rates[state::position] > 0)) return {Status::choked, start};
  const DuctProblem problem{&equations, &passage, equations.scales(rates), to,
                            supersonic ? std::min(node_margin, 0.5 * rates[state::position]) : 0};
  DuctResult result{Status::ok, {to, start.station}};
  if ((problem.scales[state::drop] > 2 * tiny || equations.develops()) && to > start.position) {
    if (!cvode_) cvode_ = std::make_unique<Cvode>();
    result = cvode_->solve(problem, samples, 1);
    if (result.status == Status::failed) result = cvode_->solve(problem, samples, kink_slack);
  }
  if (result.status == Status::ok)
    result.end.station.diameter = shape.diameter(result.end.position);
  return result;
}

}  // namespace dptrain
