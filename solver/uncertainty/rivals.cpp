#include "solver/uncertainty/rivals.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain::inverse {
namespace {

/// A pursuit ends at a step that is short in itself, or beside the way that it has come. With
/// measured slopes it goes on to this share of those, since it is then near a limit or is drawn.
constexpr double short_step = 0.02;
constexpr double short_share_of_way = 0.2;
constexpr double measured_share = 0.2;
constexpr int most_pursuit_rounds = 12;
/// Slopes are measured from this round on, and from the first if a reading rises with the rate by
/// more than this. Far from choking it rises by 2.
constexpr int first_measured_round = 3;
constexpr double steepest_rate_slope = 3;
/// A point that chokes falls back halfway, or at first by this much in rate.
constexpr double blind_retreat = 0.15;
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
class Pursuit {
 public:
  enum class Care : std::uint8_t {
    rough,     ///< One march may do.
    secant,    ///< It must learn the composition's slopes.
    measured,  ///< Each round measures every slope.
  };

  Pursuit(const MeterModel& model, const Answer& answer, Residuals target, Care care)
      : model_(&model),
        answer_(&answer),
        target_(std::move(target)),
        own_(answer.state->row->readings.cwiseProduct(answer.state->row->weights) +
             answer.precision->at.residuals),
        slopes_(answer.precision->at.slopes),
        guess_(*answer.state),
        care_(care) {
    for (Eigen::Index k = 0; model.has_rate() && k < own_.size(); ++k) {
      if (is_logged(k) && slopes_(k, 0) / own_[k] > steepest_rate_slope) care_ = Care::measured;
    }
  }

  [[nodiscard]] const Answer& answer() const { return *answer_; }
  [[nodiscard]] const Guess& guess() const { return guess_; }
  [[nodiscard]] const Slopes& slopes() const { return slopes_; }
  [[nodiscard]] bool has_passed() const { return passed_.size() > 0; }
  [[nodiscard]] double inlet_pressure() const { return inlet_pressure_; }

  /// How many probes must follow the next march of `guess()`.
  [[nodiscard]] Eigen::Index columns() const {
    return care_ == Care::measured ? model_->size() : 0;
  }

  /// Takes those marches, and returns whether more are needed.
  bool advance(const SweepResults& results, std::size_t first) {
    const Eigen::Index probes = columns();
    if (++rounds_ >= first_measured_round) care_ = Care::measured;
    for (std::size_t i = 0; i <= static_cast<std::size_t>(probes); ++i) {
      if (!results.ok(first + i)) return retreat();
    }
    inlet_pressure_ = results.points[first].inlet_pressure;
    const Residuals residuals = residuals_of(results.readings_at(first));
    for (Eigen::Index i = 0; i < probes; ++i)
      slopes_.col(i) =
          (residuals_of(results.readings_at(first + 1 + static_cast<std::size_t>(i))) - residuals) /
          model_->probe_step(guess_.unknowns, i);
    if (probes == 0 && has_passed()) mend_slopes(guess_.unknowns - passed_, residuals - residuals_);
    keep_signal();
    residuals_ = residuals;
    passed_ = guess_.unknowns;
    take_step();
    const Unknowns step = (guess_.unknowns - passed_).cwiseAbs();
    const double way = (guess_.unknowns - answer_->state->unknowns).cwiseAbs().maxCoeff();
    if (care_ == Care::secant) {
      if (step[model_->inner()] < shortest_secant) probe();
      care_ = Care::rough;
      return true;
    }
    return step.maxCoeff() >
           (probes > 0 ? measured_share : 1) * std::max(short_step, short_share_of_way * way);
  }

 private:
  /// Steps towards the middle of the composition's range, only to learn its slopes.
  void probe() {
    const Eigen::Index inner = model_->inner();
    const Interval bounds = model_->bounds(inner);
    const double side = passed_[inner] < 0.5 * (bounds.low + bounds.high) ? 1 : -1;
    guess_.unknowns[inner] = model_->confined(inner, passed_[inner] + side * probe_length);
  }

  bool retreat() {
    if (has_passed()) {
      guess_.unknowns = 0.5 * (guess_.unknowns + passed_);
    } else if (model_->has_rate()) {
      guess_.unknowns[0] -= blind_retreat;
    }
    return has_passed() || model_->has_rate();
  }

  [[nodiscard]] bool is_logged(Eigen::Index k) const {
    const double target = target_[k] * guess_.row->weights[k];
    return own_[k] * target > 0 && std::min(abs(own_[k]), abs(target)) > least_logged_reading;
  }

  /// Scaled so that, near the state's own readings, they have the state's own slopes.
  [[nodiscard]] Residuals residuals_of(std::span<const double> readings) const {
    Residuals residuals(target_.size());
    for (Eigen::Index k = 0; k < target_.size(); ++k) {
      const double reading = readings[static_cast<std::size_t>(k)];
      if (is_logged(k)) {
        const double ratio = reading / target_[k];
        const double near = between(ratio, logged_ratios.low, logged_ratios.high);
        residuals[k] = own_[k] * (log(near) + ratio / near - 1);
      } else {
        residuals[k] = (reading - target_[k]) * guess_.row->weights[k];
      }
    }
    return residuals;
  }

  void mend_slopes(const Unknowns& step, const Residuals& change) {
    const Eigen::Index inner = model_->inner();
    const Residuals surprise = change - slopes_.lazyProduct(step);
    if (!model_->has_composition()) {
      if (inner == 1 && change.dot(slopes_.col(0)) * step[0] > 0)
        slopes_.col(0) += surprise / step[0];
      return;
    }
    if (abs(step[inner]) >= shortest_secant) slopes_.col(inner) += surprise / step[inner];
  }

  void keep_signal() {
    if (!model_->has_composition()) return;
    const Eigen::Index inner = model_->inner();
    const Residuals& signal = answer_->precision->signal;
    const double kept = Elimination(slopes_, inner).remainder(slopes_.col(inner)).dot(signal) /
                        signal.squaredNorm();
    if (kept < least_signal_share) slopes_.col(inner) += (least_signal_share - kept) * signal;
  }

  void take_step() {
    const Eigen::Index inner = model_->inner();
    const Elimination elimination(slopes_, inner);
    const auto move = [&](Eigen::Index i, double step) {
      guess_.unknowns[i] = model_->confined(i, passed_[i] + step);
    };
    Residuals left = residuals_;
    if (model_->has_composition()) {
      const Residuals signal = elimination.remainder(slopes_.col(inner));
      move(inner, -signal.dot(left) / (signal.squaredNorm() + tiny));
      left += (guess_.unknowns[inner] - passed_[inner]) * slopes_.col(inner);
    }
    const Unknowns step = -elimination.explain(left);
    for (Eigen::Index i = 0; i < inner; ++i)
      move(i, between(step[i], -longest_inner_step, longest_inner_step));
  }

  const MeterModel* model_;
  const Answer* answer_;
  Residuals target_;
  Residuals own_;  // what the state's own model reads, in standard deviations
  Slopes slopes_;
  Guess guess_;
  Care care_;
  int rounds_ = 0;
  Unknowns passed_;  // the last guess that did; empty until one has
  Residuals residuals_;
  double inlet_pressure_ = not_a_number;
};

void pursue(const MeterModel& model, Variant& meter, std::vector<Pursuit>& pursuits) {
  std::vector<Pursuit*> active;
  active.reserve(pursuits.size());
  for (Pursuit& pursuit : pursuits) active.push_back(&pursuit);
  std::vector<double> points;
  for (int round = 0; round < most_pursuit_rounds && !active.empty(); ++round) {
    points.clear();
    for (const Pursuit* pursuit : active)
      model.append_probes(pursuit->guess(), pursuit->columns(), points);
    const SweepResults& results = meter.evaluate(points);
    std::size_t kept = 0;
    std::size_t next = 0;
    for (Pursuit* pursuit : active) {
      const std::size_t first =
          std::exchange(next, next + 1 + static_cast<std::size_t>(pursuit->columns()));
      if (pursuit->advance(results, first)) active[kept++] = pursuit;
    }
    active.resize(kept);
  }
}

/// For each answer, a pursuit of its own readings, or else of those that `truth` gives there.
std::vector<Pursuit> start_pursuits(const MeterModel& model, std::span<const Answer> answers,
                                    Variant* truth, Pursuit::Care care) {
  std::vector<double> points;
  for (const Answer& answer : answers) model.append_point(*answer.state, points);
  const SweepResults* results = truth != nullptr ? &truth->evaluate(points) : nullptr;
  std::vector<Pursuit> pursuits;
  pursuits.reserve(answers.size());
  for (std::size_t i = 0; i < answers.size(); ++i) {
    Residuals target = answers[i].state->row->readings;
    if (results != nullptr) std::ranges::copy(results->readings_at(i), target.begin());
    if (target.allFinite()) pursuits.emplace_back(model, answers[i], target, care);
  }
  return pursuits;
}

/// Measures how far states are from an answer.
class Ruler {
 public:
  explicit Ruler(const MeterModel& model) : model_(&model) {}

  /// The square of each output's distance.
  OutputVector distance(Variant& meter, const Guess& guess, double inlet_pressure,
                        Precision& from) {
    point_.clear();
    model_->append_point(guess, point_);
    try {
      Outputs found = meter.outputs_at(point_, inlet_pressure);
      return (vector_of(found) - vector_of(from.value)).cwiseAbs2();
    } catch (const InputError&) {
      return OutputVector::Zero();  // no such flow can be
    }
  }

  /// The same for the further of the two states to which the sensors' errors could move `guess`,
  /// along the line on which a model with these slopes fits best at each composition.
  OutputVector reach(Variant& meter, const Guess& guess, const Slopes& slopes,
                     double inlet_pressure, Precision& from) {
    const Eigen::Index inner = model_->inner();
    const Elimination elimination(slopes, inner);
    const Unknowns following = -elimination.explain(slopes.col(inner));
    const double sd = 1 / (elimination.remainder(slopes.col(inner)).norm() + tiny);
    OutputVector furthest = OutputVector::Zero();
    for (const double side : {-one_sided_reach, one_sided_reach}) {
      Guess end = guess;
      end.unknowns[inner] = model_->confined(inner, guess.unknowns[inner] + side * sd);
      for (Eigen::Index i = 0; i < inner; ++i)
        end.unknowns[i] = model_->confined(
            i, guess.unknowns[i] + following[i] * (end.unknowns[inner] - guess.unknowns[inner]));
      furthest = furthest.cwiseMax(distance(meter, end, inlet_pressure, from));
    }
    return furthest;
  }

 private:
  const MeterModel* model_;
  std::vector<double> point_;
};

/// What the rivals have shown of one answer so far, as squares of distances.
struct Doubt {
  OutputVector slip = OutputVector::Zero();
  OutputVector slip_reach = OutputVector::Zero();
  OutputVector friction = OutputVector::Zero();
};

}  // namespace

std::vector<std::vector<Misreading>> misreadings_at(const MeterModel& model, Variants& variants,
                                                    std::span<const Answer> answers) {
  std::vector<std::vector<Misreading>> found(answers.size());
  std::vector<double> point;
  for (auto& [rival, kind] : variants.rivals) {
    std::vector<Pursuit> pursuits = start_pursuits(model, answers, &rival, Pursuit::Care::measured);
    pursue(model, *variants.own, pursuits);
    for (const Pursuit& pursuit : pursuits) {
      if (!pursuit.has_passed()) continue;
      point.clear();
      model.append_point(pursuit.guess(), point);
      try {
        found[static_cast<std::size_t>(&pursuit.answer() - answers.data())].push_back(
            {kind, variants.own->outputs_at(point, pursuit.inlet_pressure())});
      } catch (const InputError&) {
        continue;  // no such flow can be
      }
    }
  }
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
  Variant& own = *variants.own;
  const bool has_reach = given == Given::readings && model.has_composition();
  Ruler ruler(model);
  std::vector<Doubt> doubts(open.size());
  for (auto& [rival, kind] : variants.rivals) {
    Variant& meter = given == Given::flow ? own : rival;
    const bool reaches = has_reach && kind == Kind::slip;
    const Pursuit::Care care = reaches ? Pursuit::Care::secant : Pursuit::Care::rough;
    std::vector<Pursuit> pursuits =
        given == Given::flow ? start_pursuits(model, open, &rival, Pursuit::Care::measured)
                             : start_pursuits(model, open, nullptr, care);
    pursue(model, meter, pursuits);
    for (const Pursuit& pursuit : pursuits) {
      if (!pursuit.has_passed()) continue;
      Doubt& doubt = doubts[static_cast<std::size_t>(&pursuit.answer() - open.data())];
      Precision& from = *pursuit.answer().precision;
      OutputVector& furthest = kind == Kind::slip ? doubt.slip : doubt.friction;
      furthest =
          furthest.cwiseMax(ruler.distance(meter, pursuit.guess(), pursuit.inlet_pressure(), from));
      if (reaches)
        doubt.slip_reach = doubt.slip_reach.cwiseMax(
            ruler.reach(meter, pursuit.guess(), pursuit.slopes(), pursuit.inlet_pressure(), from));
    }
  }
  const Interval envelope = model.gas_fractions();
  for (std::size_t i = 0; i < open.size(); ++i) {
    const auto& [state, precision] = open[i];
    Doubt& doubt = doubts[i];
    if (has_reach)
      doubt.slip_reach -= ruler.reach(own, *state, precision->at.slopes,
                                      precision->value[output::inlet_pressure], *precision);
    OutputVector variance =
        (doubt.slip / 3).cwiseMax(doubt.slip_reach / square(interval_reach)) + doubt.friction / 3;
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
