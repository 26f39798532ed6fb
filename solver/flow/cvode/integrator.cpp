#include "solver/flow/cvode/integrator.hpp"

#include <cvode/cvode.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "base/roots.hpp"
#include "solver/flow/cvode/mild_duct.hpp"
#include "solver/flow/cvode/sundials.hpp"
#include "solver/flow/energy.hpp"

namespace dptrain {
namespace {

// Near choking the error grows by 1/(1 − M²), and an inversion multiplies it by hundreds more.
constexpr double relative_tolerance = 1e-11;
constexpr double absolute_tolerance = 1e-12;
constexpr double far_tau = 1e12;

enum Event : std::uint8_t { at_end, at_sonic, at_lowest_pressure, event_count };

/// One duct as CVODE sees it. The state is the position, the drop so far over `scale`, and the
/// temperature over its starting value.
struct DuctProblem {
  const Passage<double>* passage;
  const Shape<double>* shape;
  DuctPoint start;
  double to;
  double direction;  // of τ: −1 on the supersonic branch
  double scale;

  [[nodiscard]] DuctPoint point(N_Vector state) const {
    const auto y = sundials::view(state);
    return {y[0],
            {start.station.drop + scale * y[1], start.station.temperature * y[2],
             shape->diameter(y[0])}};
  }
  [[nodiscard]] Slopes<double> slopes(const DuctPoint& at) const {
    return thermal_slopes(*passage, *shape, at.position, at.station);
  }
};

/// An unphysical trial state is a recoverable error: CVODE tries a shorter step.
int duct_rates(double /*tau*/, N_Vector state, N_Vector rates, void* data) noexcept try {
  const auto& problem = *static_cast<const DuctProblem*>(data);
  const Slopes<double> slopes = problem.slopes(problem.point(state));
  const auto f = sundials::view(rates);
  f[0] = problem.direction * slopes.position;
  f[1] = problem.direction * slopes.drop / problem.scale;
  f[2] = problem.direction * slopes.temperature / problem.start.station.temperature;
  return std::isfinite(f[0] + f[1] + f[2]) ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}

int duct_events(double /*tau*/, N_Vector state, double* g, void* data) noexcept try {
  const auto& problem = *static_cast<const DuctProblem*>(data);
  const DuctPoint at = problem.point(state);
  g[at_end] = problem.to - at.position;
  g[at_sonic] = subsonic_margin(*problem.passage, at.station);
  g[at_lowest_pressure] =
      problem.passage->pressure(at.station) - problem.passage->stream().lowest_pressure;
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
    sundials::check(
        CVodeSStolerances(memory_.get(), slack * relative_tolerance, slack * absolute_tolerance));
    problem_ = problem;
    restart();
    double tau = 0;
    const int flag = CVode(memory_.get(), far_tau, state_.get(), &tau, CV_NORMAL);
    DuctResult result{Status::failed, problem_.point(state_.get())};
    if (flag != CV_ROOT_RETURN) {
      // τ runs on for ever at a point where both sides of the equation vanish.
      if (problem_.direction * subsonic_margin(*problem_.passage, result.end.station) < 1e-4)
        result.status = Status::choked;
      return result;
    }
    std::array<int, event_count> found{};
    sundials::check(CVodeGetRootInfo(memory_.get(), found.data()));
    if (found[at_end] == 0 && result.end.position < problem_.to) {
      result.status = found[at_lowest_pressure] != 0 ? Status::cavitation : Status::choked;
    } else {
      if (found[at_end] == 0) tau = earlier_end(tau);
      result = {Status::ok, {problem_.to, interpolated(tau).station}};
      result.end.station.diameter = problem_.shape->diameter(problem_.to);
    }
    if (samples != nullptr) sample(tau, *samples);
    return result;
  }

 private:
  void restart() {
    const auto y = sundials::view(state_.get());
    y[0] = problem_.start.position;
    y[1] = 0;
    y[2] = 1;
    const double pressure = problem_.passage->pressure(problem_.start.station);
    sundials::check(CVodeReInit(memory_.get(), 0, state_.get()));
    sundials::check(
        CVodeSetInitStep(memory_.get(), 1e-6 * std::min(1.0, pressure / problem_.scale)));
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

  /// Even steps in τ crowd the points where the pressure falls fastest.
  void sample(double end, std::vector<DuctPoint>& samples) {
    constexpr int intervals = 40;
    restart();
    for (int i = 1; i < intervals; ++i) {
      double tau = 0;
      if (CVode(memory_.get(), end * i / intervals, state_.get(), &tau, CV_NORMAL) != CV_SUCCESS)
        return;
      samples.push_back(problem_.point(state_.get()));
    }
  }

  DuctProblem problem_{};
  sundials::Owner<SUNContext> context_ = sundials::make_context();
  sundials::Owner<N_Vector> state_ = sundials::make_vector(3, context_.get());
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
  DuctProblem problem{&passage, &shape, start, to, supersonic ? -1.0 : 1.0, 0};
  const Slopes<double> slopes = problem.slopes(start);
  if (!(problem.direction * slopes.position > 0)) return {Status::choked, start};
  const Mixture<double> m = passage.mixture(start.station);
  problem.scale = abs(slopes.drop) + 1e-6 * square(m.mass_flux) * m.homogeneous_volume();
  if (problem.scale < tiny || to <= start.position)
    return {Status::ok, {to, {start.station.drop, start.station.temperature, shape.diameter(to)}}};
  std::optional<DuctResult> result;
  if (!supersonic && start.position == 0 && to == 1) {
    if (const auto end = cross_mild_duct(passage, shape, start.station))
      result = {Status::ok, {to, *end}};
  }
  // The end must not depend on whether samples are wanted: a choke may have been found from it.
  if (result && samples == nullptr) return *result;
  if (!cvode_) cvode_ = std::make_unique<Cvode>();
  const DuctResult marched = cvode_->solve(problem, samples, 1);
  if (result) return *result;
  // A sharp kink in a closure can need a step shorter than rounding allows.
  return marched.status == Status::failed ? cvode_->solve(problem, samples, 1000) : marched;
}

}  // namespace dptrain
