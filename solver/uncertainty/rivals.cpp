#include "solver/uncertainty/rivals.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain::inverse {
namespace {

/// A fit ends at a step that is short in itself, or beside the way that it has come. With
/// measured slopes it goes on to this share of those, since it is then near a limit or is drawn.
constexpr double short_step = 0.02;
constexpr double short_share_of_way = 0.2;
constexpr double measured_share = 0.2;
constexpr int most_rival_rounds = 12;
/// Slopes are measured from this round on, and from the first if a reading rises with the rate by
/// more than this. Far from choking it rises by 2.
constexpr int first_measured_round = 3;
constexpr double steepest_rate_slope = 3;
/// A point that chokes falls back halfway, or at first by this much in rate.
constexpr double blind_backtrack = 0.15;
/// No inner unknown moves further in one step: a factor of e in flow, or a whole range.
constexpr double longest_inner_step = 1;

/// A secant over less composition than this would mostly show the rate's curvature.
constexpr double shortest_secant = 0.01;
constexpr double probe_length = 1.5 * shortest_secant;
/// Slopes keep at least this share of the state's own signal, and so its direction.
constexpr double least_signal_share = 1e-4;

/// A reading within this many standard deviations of zero has no useful logarithm.
constexpr double least_logged_reading = 5;
/// Beyond these ratios of a reading to its target, the logarithm goes on along its tangent.
constexpr Interval logged_ratios{0.2, 5};

/// The standard deviations within which 95 % of errors lie, on one side.
constexpr double one_sided_reach = 1.645;

/// The search for the state at which another model gives some readings.
class RivalFit : public RowFit {
 public:
  enum class Care : std::uint8_t {
    rough,     ///< One march may do.
    secant,    ///< It must learn the composition's slopes.
    measured,  ///< Each round measures every slope.
  };

  RivalFit(const MeterModel& model, const Answer& answer, Residuals target, Care care)
      : RowFit{{answer.state->unknowns},
               answer.state->row,
               care == Care::measured ? model.size() : 0},
        model_(&model),
        answer_(&answer),
        target_(std::move(target)),
        own_(row->readings.cwiseProduct(row->weights) + answer.precision->at.residuals),
        at_(answer.precision->at),
        needs_secant_(care == Care::secant) {
    for (Eigen::Index k = 0; model.has_rate() && k < own_.size(); ++k) {
      if (is_logged(k) && at_.slopes(k, 0) / own_[k] > steepest_rate_slope) columns = model.size();
    }
  }

  [[nodiscard]] const Answer& answer() const { return *answer_; }
  /// At the last trial that passed, with the best slopes that are known.
  [[nodiscard]] const Linearisation& at() const { return at_; }

  /// Scaled so that, near the state's own readings, they have the state's own slopes.
  [[nodiscard]] Residuals residuals(std::span<const double> readings) const {
    Residuals scaled(target_.size());
    for (Eigen::Index k = 0; k < target_.size(); ++k) {
      const double reading = readings[static_cast<std::size_t>(k)];
      if (is_logged(k)) {
        const double ratio = reading / target_[k];
        const double near = between(ratio, logged_ratios.low, logged_ratios.high);
        scaled[k] = own_[k] * (log(near) + ratio / near - 1);
      } else {
        scaled[k] = (reading - target_[k]) * row->weights[k];
      }
    }
    return scaled;
  }

  bool step(const Linearisation& found) {
    const bool is_measured = columns > 0;
    count_round();
    if (is_measured) at_.slopes = found.slopes;
    if (!is_measured && last_.size() > 0)
      update_slopes(accepted - last_, found.residuals - at_.residuals);
    at_.residuals = found.residuals;
    at_.inlet_pressure = found.inlet_pressure;
    last_ = accepted;
    take_step();

    const Unknowns step = (trial - accepted).cwiseAbs();
    const double way = (trial - answer_->state->unknowns).cwiseAbs().maxCoeff();
    if (std::exchange(needs_secant_, false) && columns == 0) {
      if (step[model_->inner()] < shortest_secant) probe();
      return true;
    }
    return step.maxCoeff() >
           (is_measured ? measured_share : 1) * std::max(short_step, short_share_of_way * way);
  }

  bool after_failure() {
    count_round();
    if (!has_accepted() && model_->has_rate()) trial[0] -= blind_backtrack;
    return has_accepted() || model_->has_rate();
  }

 private:
  void count_round() {
    if (++rounds_ >= first_measured_round) columns = model_->size();
  }

  /// Steps towards the middle of the composition's range, only to learn its slopes.
  void probe() {
    const Eigen::Index inner = model_->inner();
    const Interval bounds = model_->bounds(inner);
    const double side = accepted[inner] < 0.5 * (bounds.low + bounds.high) ? 1 : -1;
    trial[inner] = model_->confined(inner, accepted[inner] + side * probe_length);
  }

  [[nodiscard]] bool is_logged(Eigen::Index k) const {
    const double target = target_[k] * row->weights[k];
    return own_[k] * target > 0 && std::min(abs(own_[k]), abs(target)) > least_logged_reading;
  }

  /// A secant update of the last column alone.
  void update_slopes(const Unknowns& step, const Residuals& change) {
    const Eigen::Index last = model_->size() - 1;
    const bool is_telling = model_->has_composition()
                                ? abs(step[last]) >= shortest_secant
                                : last == 0 && change.dot(at_.slopes.col(0)) * step[0] > 0;
    const Residuals unforeseen = change - at_.slopes.lazyProduct(step);
    if (is_telling) at_.slopes.col(last) += unforeseen / step[last];
  }

  void take_step() {
    const Eigen::Index inner = model_->inner();
    const Projection projection(at_.slopes, inner);
    const auto move = [&](Eigen::Index i, double step) {
      trial[i] = model_->confined(i, accepted[i] + step);
    };
    Residuals left = at_.residuals;
    if (model_->has_composition()) {
      const Residuals& own = answer_->precision->signal;
      const double kept = projection.signal().dot(own) / own.squaredNorm();
      if (kept < least_signal_share) at_.slopes.col(inner) += (least_signal_share - kept) * own;
      move(inner, outer_step(projection.signal(), left));
      left += (trial[inner] - accepted[inner]) * at_.slopes.col(inner);
    }
    const Unknowns step = -projection.solve(left);
    for (Eigen::Index i = 0; i < inner; ++i)
      move(i, between(step[i], -longest_inner_step, longest_inner_step));
  }

  const MeterModel* model_;
  const Answer* answer_;
  Residuals target_;
  Residuals own_;  // what the state's own model reads, in standard deviations
  Linearisation at_;
  Unknowns last_;  // where that is
  bool needs_secant_;
  int rounds_ = 0;
};

/// Solves each rival at each answer, and shows `visit` those that pass: the answer's place, the
/// rival's kind, the meter that was solved, and its fit.
template <class Visit>
void solve_rivals(MeterModel& model, Variants& variants, std::span<const Answer> answers,
                  Given given, Visit visit) {
  using enum RivalFit::Care;
  std::vector<double> points;
  for (const auto& [state, precision] : answers) {
    if (given == Given::flow) model.append_point(state->row->settings, state->unknowns, points);
  }
  std::vector<RivalFit> fits;
  fits.reserve(answers.size());
  for (auto& [rival, kind] : variants.rivals) {
    const SweepResults* truth = given == Given::flow ? &rival.evaluate(points) : nullptr;
    const RivalFit::Care care = model.has_composition() && kind == Kind::slip ? secant : rough;
    fits.clear();
    for (std::size_t i = 0; i < answers.size(); ++i) {
      Residuals target = answers[i].state->row->readings;
      if (truth != nullptr) std::ranges::copy(truth->readings_at(i), target.begin());
      if (target.allFinite())
        fits.emplace_back(model, answers[i], target, truth != nullptr ? measured : care);
    }
    Variant& meter = truth != nullptr ? model.meter() : rival;
    gauss_newton(
        std::span(fits), most_rival_rounds,
        [&](const auto& open) { return model.linearise(meter, open); }, &RivalFit::step,
        &RivalFit::after_failure);
    for (const RivalFit& fit : fits) {
      if (fit.has_accepted())
        visit(static_cast<std::size_t>(&fit.answer() - answers.data()), kind, meter, fit);
    }
  }
}

/// Measures how far states are from an answer.
class Distances {
 public:
  explicit Distances(const MeterModel& model) : model_(&model) {}

  /// The state at these unknowns, if such a flow can be.
  std::optional<Outputs> state(Variant& meter, const Answer& answer, const Unknowns& unknowns,
                               double inlet_pressure) try {
    point_.clear();
    model_->append_point(answer.state->row->settings, unknowns, point_);
    return model_->outputs_at(meter, point_, inlet_pressure);
  } catch (const InputError&) {
    return std::nullopt;
  }

  /// The square of each output's distance.
  OutputVector squared(Variant& meter, const Answer& answer, const Unknowns& unknowns,
                       double inlet_pressure) {
    std::optional<Outputs> found = state(meter, answer, unknowns, inlet_pressure);
    if (!found) return OutputVector::Zero();
    return (vector_of(*found) - vector_of(answer.precision->value)).cwiseAbs2();
  }

  /// The same for the further of the two states to which the sensors' errors could move `unknowns`,
  /// along the line on which a model with these slopes fits best at each composition.
  OutputVector reach(Variant& meter, const Answer& answer, const Unknowns& unknowns,
                     const Linearisation& at) {
    const Eigen::Index inner = model_->inner();
    const Projection projection(at.slopes, inner);
    const Unknowns following = projection.following();
    const double sd = 1 / (projection.signal().norm() + tiny);
    OutputVector furthest = OutputVector::Zero();
    for (const double side : {-one_sided_reach, one_sided_reach}) {
      Unknowns end = unknowns;
      end[inner] = model_->confined(inner, unknowns[inner] + side * sd);
      for (Eigen::Index i = 0; i < inner; ++i)
        end[i] = model_->confined(i, unknowns[i] + following[i] * (end[inner] - unknowns[inner]));
      furthest = furthest.cwiseMax(squared(meter, answer, end, at.inlet_pressure));
    }
    return furthest;
  }

 private:
  const MeterModel* model_;
  std::vector<double> point_;
};

/// The furthest that the rivals are from one answer, as squares.
struct Spread {
  OutputVector slip = OutputVector::Zero();
  OutputVector slip_reach = OutputVector::Zero();
  OutputVector friction = OutputVector::Zero();
};

}  // namespace

std::vector<std::vector<Misreading>> misreadings_at(MeterModel& model, Variants& variants,
                                                    std::span<const Answer> answers) {
  std::vector<std::vector<Misreading>> found(answers.size());
  Distances distances(model);
  solve_rivals(model, variants, answers, Given::flow,
               [&](std::size_t i, Kind kind, Variant& meter, const RivalFit& fit) {
                 if (const auto state =
                         distances.state(meter, answers[i], fit.trial, fit.at().inlet_pressure))
                   found[i].push_back({kind, *state});
               });
  return found;
}

void add_rival_errors(MeterModel& model, Variants& variants, std::span<const Answer> answers,
                      Given given) {
  if (variants.rivals.empty()) return;
  std::vector<Answer> open;
  std::ranges::copy_if(answers, std::back_inserter(open), [&](const Answer& answer) {
    return variants.untested_share(answer.precision->beyond_calibration) > 0 &&
           std::isfinite(answer.precision->sd[output::mass_flow]);
  });
  const bool has_reach = given == Given::readings && model.has_composition();
  Distances distances(model);
  std::vector<Spread> spreads(open.size());
  solve_rivals(model, variants, open, given,
               [&](std::size_t i, Kind kind, Variant& meter, const RivalFit& fit) {
                 auto& [slip, slip_reach, friction] = spreads[i];
                 OutputVector& furthest = kind == Kind::slip ? slip : friction;
                 furthest = furthest.cwiseMax(
                     distances.squared(meter, open[i], fit.trial, fit.at().inlet_pressure));
                 if (has_reach && kind == Kind::slip)
                   slip_reach =
                       slip_reach.cwiseMax(distances.reach(meter, open[i], fit.trial, fit.at()));
               });
  const Interval envelope = model.gas_fractions();
  for (std::size_t i = 0; i < open.size(); ++i) {
    const auto& [state, precision] = open[i];
    auto& [slip, slip_reach, friction] = spreads[i];
    if (has_reach)
      slip_reach -= distances.reach(model.meter(), open[i], state->unknowns, precision->at);
    OutputVector variance = (slip / 3).cwiseMax(slip_reach / square(interval_reach)) + friction / 3;
    // The truth is taken to be in the envelope, so the interval need not pass its further end.
    const double gas_fraction = precision->value[output::gas_fraction];
    const double reach = std::max(envelope.high - gas_fraction, gas_fraction - envelope.low);
    if (model.has_composition())
      variance[output::gas_fraction] =
          std::min(variance[output::gas_fraction], square(reach / interval_reach));
    vector_of(precision->budget[Cause::model]) +=
        square(variants.untested_share(precision->beyond_calibration)) * variance;
  }
}

}  // namespace dptrain::inverse
