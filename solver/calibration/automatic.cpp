// Chooses a case's closures, and fits it with priors.
//
// 1. Each candidate model is fitted to the runs, with its hardware, zeros and constants together.
// 2. It is fitted again without every nth run, to predict those. Its misfit is the size of those
//    errors, in the sensors' standard deviations.
// 3. The best has the least misfit, once it has paid for each constant that it fits, for hardware
//    that is far from its drawing, and for runs that it would choke.
//
// The whole train's slip is chosen first, under the case's own jets and heat and then under the
// recommended ones. While runs still scatter by more than the sensors allow, the pipes' own slip
// and the friction are chosen in turn, and then the slip again, from a longer list. Last, the
// pipes' slip and the friction are changed together.
//
// The held-out errors of the chosen model are a little too good, since it was chosen by them.

#include "solver/calibration/automatic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/error.hpp"
#include "solver/calibration/candidates.hpp"
#include "solver/calibration/posterior.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/inverse/search/search.hpp"
#include "solver/map/map.hpp"
#include "solver/uncertainty/model_error.hpp"

namespace dptrain {
namespace {

constexpr std::size_t fewest_runs = 3;
/// Fewer two-phase runs than this can be matched by a wrong closure, so they do not rule any out.
constexpr std::size_t fewest_testing_runs = 6;
/// Of more runs than this, only so many choose the closures. The winner is fitted to them all.
constexpr std::size_t most_ranking_runs = 200;

/// Costs, as logarithms of a likelihood: of each fitted constant, as in Akaike's criterion, and of
/// a further change to a model that has been chosen.
constexpr double constant_cost = 1;
constexpr double change_cost = 2;
/// And of each run that passed the real meter, but would choke in the model: odds of 1 in 150.
constexpr double choked_cost = 5;

/// A parameter is unseen if the runs leave it more than this share of its variance.
constexpr double unseen_share = 0.999;
/// Further than this from its first value, in its prior's deviations, a value draws a warning.
constexpr double surprising_distance = 5;

/// A candidate, fitted.
struct Trial {
  Candidate candidate;
  Prior prior;
  Posterior posterior = {};
  Frame held_out = {};
  double misfit = not_a_number;
  std::size_t choked = 0;  ///< Held-out runs that do not pass.
  double cost = infinity;
};

class AutomaticCalibrator {
 public:
  AutomaticCalibrator(const Case& c, const Frame& data, const CalibrateOptions& options,
                      const Execution& execution)
      : case_(&c),
        runs_(c, data),
        flows_(runs_, runs_.source()),
        candidates_(runs_, flows_, options.fit),
        folds_(options.folds),
        execution_(&execution) {
    std::ranges::copy_if(runs_.usable(), std::back_inserter(rows_), [&](std::size_t row) {
      return !std::isnan(flows_.states[row][output::mass_flow]);
    });
    result_.warnings = runs_.warnings();
    if (rows_.size() < runs_.usable().size())
      warn(fmt::format("{} rows were left out, since their flows or settings cannot be",
                       runs_.usable().size() - rows_.size()));
    if (rows_.size() < fewest_runs)
      throw InputError("--auto",
                       fmt::format("needs at least {} runs, not {}", fewest_runs, rows_.size()));
  }

  Calibration run() {
    const std::size_t stride = (rows_.size() + most_ranking_runs - 1) / most_ranking_runs;
    const Trial* best = &choose(stride > 1 ? folds_of(rows_, stride).front().left_out : rows_);
    if (std::isinf(best->cost)) throw NoAnswer(nothing_passes);
    for (const Trial& trial : trials_) {
      ClosureScore& score = result_.closures.emplace_back(ClosureScore{
          candidates_.name_of(trial.candidate), trial.misfit, {}, &trial == best, trial.choked});
      for (const Column& column : trial.held_out)
        score.held_out.push_back(root_mean_square(column.numbers));
    }
    std::ranges::stable_sort(result_.closures, {},
                             [](const ClosureScore& s) { return std::fmin(s.misfit, infinity); });
    Trial chosen = *best;
    if (stride > 1) fit(chosen, rows_);
    ReferenceFlows fitted_flows(runs_, chosen.prior.case_at(chosen.posterior.point));
    flows_.states = std::move(fitted_flows.states);
    write_case(chosen);
    report_errors(chosen);
    return result_;
  }

 private:
  void warn(std::string message) { result_.warnings.push_back(std::move(message)); }

  /// The runs that a model is judged by: those in two phases, if there are any.
  [[nodiscard]] Rows judging(Rows rows) const {
    if (!flows_.two_phase.empty())
      std::erase_if(rows, [&](std::size_t row) { return !flows_.is_two_phase(row); });
    return rows;
  }

  const Trial& choose(const Rows& rows) {
    const Trial* best = try_all({Candidate{}}, rows).front();
    const auto improve_from = [&](const Candidate& start, Aspect aspect, double cost) {
      const Trial* held = best;
      for (const Trial* trial : try_all(candidates_.around(start, aspect), rows)) {
        if (trial->cost < std::min(best->cost, held->cost - cost)) best = trial;
      }
      return best != held;
    };
    const auto improve = [&](Aspect aspect, double cost) {
      return improve_from(best->candidate, aspect, cost);
    };
    const auto scatters = [&] {
      return std::isinf(best->cost) || !best->posterior.scatter.isZero(0);
    };
    improve(Aspect::curves, change_cost);
    improve(Aspect::slip, 0);
    // Other jets may need another slip before they show to be better.
    const std::vector<Candidate> other_jets = candidates_.around(best->candidate, Aspect::jets);
    if (!other_jets.empty() &&
        (improve(Aspect::jets, change_cost) || scatters() || best->choked > 0))
      improve_from(other_jets.front(), Aspect::slip,
                   best->candidate.is_recommended ? 0 : change_cost);
    for (bool changed = true; changed;) {
      changed = false;
      for (const Aspect aspect : {Aspect::pipe_slip, Aspect::friction, Aspect::curves, Aspect::jets,
                                  Aspect::slip, Aspect::rare_slip})
        changed = (scatters() && improve(aspect, change_cost)) || changed;
      // In a riser a wrong slip and a wrong friction can each make up for the other.
      changed = changed || (scatters() && improve(Aspect::pipes, change_cost));
    }
    return *best;
  }

  /// Fits those that have not been, and gives the trial of each.
  std::vector<const Trial*> try_all(const std::vector<Candidate>& candidates, const Rows& rows) {
    const std::size_t first = trials_.size();
    std::vector<const Trial*> trials;
    for (const Candidate& candidate : candidates) {
      const auto found = std::ranges::find(trials_, candidate, &Trial::candidate);
      trials.push_back(found != trials_.end() ? &*found
                                              : &trials_.emplace_back(Trial{
                                                    candidate, candidates_.prior_of(candidate)}));
    }
    parallel_for(*execution_, trials_.size() - first,
                 [&](std::size_t i) { fit(trials_[first + i], rows); });
    return trials;
  }

  void fit(Trial& trial, const Rows& rows) const {
    const Fitter fitter(runs_, flows_, trial.prior, execution_->engine);
    trial.posterior = fitter.fit(rows);
    if (trial.posterior.rows_used < fewest_runs) return;
    trial.held_out.clear();
    trial.choked = 0;
    Misfit misfit;
    for (const auto& [kept, left_out] : folds_of(rows, folds_)) {
      const Rows judged = judging(left_out);
      if (judged.empty()) continue;
      const Posterior part = fitter.refit(kept, trial.posterior);
      const Frame found = errors(trial.prior.case_at(part.point), judged);
      trial.choked += count_unanswered(found, judged);
      append_rows(trial.held_out, found);
      misfit += fitter.misfit(judged, part);
    }
    trial.misfit = misfit.size();
    trial.cost =
        std::fmin(misfit.readings * log(trial.misfit) + 0.5 * trial.posterior.negative_log_prior() +
                      choked_cost * static_cast<double>(trial.choked) +
                      constant_cost * static_cast<double>(trial.candidate.constants()),
                  infinity);
  }

  /// `errors` are those of `rows`.
  [[nodiscard]] std::size_t count_unanswered(const Frame& errors, const Rows& rows) const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      std::size_t sensor = 0;
      while (!runs_.is_read(sensor, rows[i])) ++sensor;
      count += std::isnan(errors[sensor].numbers[i]) ? 1 : 0;
    }
    return count;
  }

  /// The errors of the readings that `c` predicts, and then of the flows that it finds from them.
  [[nodiscard]] Frame errors(Case c, const Rows& rows) const {
    Frame found = runs_.errors(c, rows, execution_->engine);
    Observations observed = runs_.observed().select(rows);
    std::vector<Parameter> settings = runs_.settings();
    std::erase_if(settings, [](const Parameter& p) { return p.is_flow(); });
    std::erase_if(observed.settings, [&](const Column& column) {
      return find_parameter(settings, column.name) == nullptr;
    });
    const bool finds_gas = !flows_.two_phase.empty() && count_differentials(c.sensors) > 1;
    if (!finds_gas) {
      settings.emplace_back(c, "quality");
      Column& qualities = observed.settings.emplace_back(Column{"quality"});
      for (const std::size_t row : rows)
        qualities.numbers.push_back(flows_.states[row][output::quality]);
    }
    // The runs may lie outside the envelope, and they were fitted with any unknowns at their
    // values.
    if (!finds_gas || !fits_envelope(c)) c.envelope.clear();
    c.unknowns.clear();
    c.uncertainties.clear();
    const std::vector<Estimate> estimates =
        inverse::make_search(c, settings, execution_->engine)->estimate(observed);
    for (std::size_t q = 0; q < (finds_gas ? main_outputs.size() : 1); ++q) {
      const std::size_t k = main_outputs.at(q);
      const bool is_flow = k != output::gas_fraction;
      Column& column = found.emplace_back(
          Column{fmt::format("{}{}", main_output_names.at(q), is_flow ? "_relative" : "")});
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const Outputs& truth = flows_.states[rows[i]];
        column.numbers.push_back((estimates[i].nearest_to(truth)[k] - truth[k]) /
                                 (is_flow ? truth[k] : 1));
      }
    }
    return found;
  }

  [[nodiscard]] bool fits_envelope(const Case& c) const {
    const Interval runs =
        range_of([&](std::size_t row) { return flows_.states[row][output::gas_fraction]; });
    const Interval envelope = c.envelope.empty() ? fraction : envelope_extremes(c)[1];
    return envelope.contains(runs.low) && envelope.contains(runs.high);
  }

  /// Over the runs that judge a model and have a flow.
  template <class Value>
  [[nodiscard]] Interval range_of(Value value) const {
    Interval range{infinity, -infinity};
    for (const std::size_t row : judging(rows_)) {
      if (flows_.states[row][output::mass_flow] > 0)
        range = {std::min(range.low, value(row)), std::max(range.high, value(row))};
    }
    return range;
  }

  [[nodiscard]] std::vector<NamedInterval> calibrated_range() const {
    std::vector<NamedInterval> range;
    range.reserve(ranged_outputs.size());
    for (const auto& [name, k] : ranged_outputs)
      range.push_back({std::string(name),
                       range_of([&, k = k](std::size_t row) { return flows_.states[row][k]; })});
    for (std::size_t i = 0; i < runs_.settings().size(); ++i) {
      const Parameter& setting = runs_.settings()[i];
      if (!setting.is_flow() && setting.condition() != Condition::outlet_pressure &&
          find_named(range, setting.name()) == nullptr)
        range.push_back({setting.name(), range_of([&](std::size_t row) {
                           return runs_.observed().settings[i].numbers[row];
                         })});
    }
    std::vector<std::string> fixed{"inlet.temperature"};
    for (const ElementSpec& element : case_->train) {
      if (element.choices.contains(Kind::characteristic))
        fixed.push_back(element.name + ".opening");
    }
    for (const std::string& name : fixed) {
      const double value = Parameter(*case_, name).get(*case_);
      if (find_named(range, name) == nullptr) range.push_back({name, {value, value}});
    }
    // Runs without flow fix the zeros, and cover no range.
    if (range.front().range.width() < 0) return {{"mass_flow", {0, 0}}};
    return range;
  }

  /// Those parameters of `fitted` that had a tolerance, or an earlier calibration.
  [[nodiscard]] std::vector<Parameter> doubted_in(const Case& fitted) const {
    std::vector<std::string> names =
        is_calibrated(*case_) ? case_->calibration.parameters : std::vector<std::string>();
    std::ranges::copy(candidates_.absorbed(), std::back_inserter(names));
    std::vector<Parameter> doubted;
    for (const std::string& name : names) {
      if (const auto parameter = Parameter::find(fitted, name)) doubted.push_back(*parameter);
    }
    return doubted;
  }

  void write_case(const Trial& chosen) {
    const Prior& prior = chosen.prior;
    const Posterior& posterior = chosen.posterior;
    Case& fitted = result_.fitted = *case_;
    fitted.model = prior.start().model;
    fitted.train = prior.start().train;
    fitted.names_model = true;
    result_.absorbed = candidates_.absorbed();
    std::erase_if(fitted.uncertainties, [&](const ParameterUncertainty& stated) {
      return std::ranges::count(result_.absorbed, stated.name) > 0;
    });
    CalibrationRecord& record = fitted.calibration = {};
    const Eigen::VectorXd values = prior.values_at(posterior.point);
    const Eigen::MatrixXd covariance = prior.covariance_at(posterior.point, posterior.covariance);
    const Eigen::MatrixXd unit = Eigen::MatrixXd::Identity(prior.size(), prior.size());
    const Eigen::VectorXd variances = prior.covariance_at(posterior.point, unit).diagonal();
    const Eigen::VectorXd first_sds =
        prior.covariance_at(0 * posterior.point, unit).diagonal().cwiseSqrt();
    const std::vector<Parameter> doubted = doubted_in(fitted);
    std::vector<Eigen::Index> carried;
    for (Eigen::Index i = 0; i < prior.size(); ++i) {
      const Parameter& own = prior.parameters()[static_cast<std::size_t>(i)];
      const double first = own.get(prior.start());
      const bool is_seen = covariance(i, i) < unseen_share * variances[i] ||
                           abs(values[i] - first) > sqrt(1 - unseen_share) * first_sds[i];
      // The whole case may have sensors that the data lack.
      const Parameter parameter(fitted, own.name());
      if (is_seen) {
        result_.changed.emplace_back(parameter).set(fitted, values[i]);
      } else {
        result_.held.push_back(own.name());
      }
      // One that is unseen is left as it was: exact, unless the case had it in doubt.
      const bool is_carried = is_seen || own.overlaps_any(doubted);
      if (is_carried) carried.push_back(i);
      result_.values.push_back({own.name(), own.key().dimension, first, is_seen ? values[i] : first,
                                is_carried ? sqrt(covariance(i, i)) : not_a_number});
      if (cause_of(fitted, parameter) != Cause::model &&
          abs(posterior.point[i]) > surprising_distance)
        warn(fmt::format(
            "{} is far from the case's value; check that, or it may be making up for the model",
            own.name()));
    }
    for (const Eigen::Index i : carried) {
      record.parameters.push_back(prior.parameters()[static_cast<std::size_t>(i)].name());
      const Eigen::VectorXd row = covariance(carried, i);
      record.covariance.emplace_back(row.begin(), row.end());
    }
    record.two_phase = judging(rows_).size() >= fewest_testing_runs && !flows_.two_phase.empty();
    record.range = calibrated_range();
    record.scatter = Fitter(runs_, flows_, prior, execution_->engine)
                         .scatter_of(posterior, !flows_.two_phase.empty());
    record.fingerprint = fingerprint_of(fitted);
  }

  void report_errors(const Trial& chosen) {
    const Rows rows = judging(rows_);
    const Frame before = errors(without_model_error(runs_.source()), rows);
    const Frame after = errors(chosen.prior.case_at(chosen.posterior.point), rows);
    for (std::size_t k = 0; k < after.size(); ++k) {
      result_.errors.push_back(
          {after[k].name, after[k].dimension, root_mean_square(before[k].numbers),
           root_mean_square(after[k].numbers), root_mean_square(chosen.held_out[k].numbers)});
    }
    result_.rows = rows_.size();
    const CalibrationRecord& record = result_.fitted.calibration;
    if (!chosen.posterior.converged)
      warn("the fit did not converge; its values are the best that it reached");
    const std::size_t lost = count_unanswered(
        runs_.errors(chosen.prior.case_at(chosen.posterior.point), rows_, execution_->engine),
        rows_);
    if (lost > 0)
      warn(fmt::format("the fitted case has no answer for {} of the {} runs, as when a flow chokes",
                       lost, rows_.size()));
    if (!record.scatter.empty() &&
        std::ranges::all_of(runs_.source().sensors, &Sensor::states_error))
      warn(
          "the runs scatter about the best model by more than the sensors' error; the model or the "
          "reference flows are the likely cause, and the case carries that scatter");
    if (!record.two_phase && case_->has_both_phases())
      warn(
          fmt::format("{} two-phase runs cannot test the closures, so the model's error stays; "
                      "that takes {}, and 20 are better",
                      flows_.two_phase.size(), fewest_testing_runs));
    if (!candidates_.pinned_by().empty() && !flows_.two_phase.empty())
      warn(fmt::format("no other closure was tried, since {} is in use", candidates_.pinned_by()));
  }

  const Case* case_;
  Runs runs_;
  ReferenceFlows flows_;
  Candidates candidates_;
  std::size_t folds_;
  const Execution* execution_;
  Rows rows_;
  std::deque<Trial> trials_;
  Calibration result_;
};

/// The inverse takes the line's pressure from an absolute sensor unless a column gives it, so the
/// runs must too. Returns whether they need one and cannot have it, since no such sensor is at an
/// end.
bool take_pressure_from_sensor(const Case& c, Frame& data) {
  const Binding binding(c, names_of(data), true);
  if (std::ranges::any_of(binding.settings(), [](const Parameter& p) {
        return p.condition() && p.key().name == "pressure";
      }))
    return false;
  const std::vector<Sensor>& sensors = binding.source().sensors;
  const Rig rig(binding.source());
  for (std::size_t k = 0; k < sensors.size() && sensors.size() > 1; ++k) {
    const Probe& probe = rig.probes[k];
    if (probe.to || (probe.from > 0 && probe.from + 1 < rig.taps.size())) continue;
    Column& column = *find_named(data, sensors[k].name);
    column.name = probe.from == 0 ? "inlet.pressure" : "outlet.pressure";
    for (double& reading : column.numbers)
      reading = reading < sensors[k].range() ? reading - probe.offset : not_a_number;
    return false;
  }
  return std::ranges::any_of(sensors, &Sensor::is_absolute);
}

}  // namespace

Calibration calibrate_automatically(const Case& c, const Frame& data,
                                    const CalibrateOptions& options, const Execution& execution) {
  if (options.method)
    throw InputError("--auto", "fits the model, and cannot be used with --method");
  if (options.folds < 2)
    throw InputError("--folds", "--auto ranks by the held-out error, and needs at least 2");
  Frame runs = data;
  const bool lacks_pressure = take_pressure_from_sensor(c, runs);
  Calibration result = AutomaticCalibrator(c, runs, options, execution).run();
  if (lacks_pressure)
    result.warnings.emplace_back(
        "every run was taken to be at the case's pressure; if they were not, add a column "
        "inlet.pressure");
  return result;
}

}  // namespace dptrain
