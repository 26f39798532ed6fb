// Runs an estimator over a table, in blocks of rows that threads take in turn.
//
// A block's columns are sorted into readings and settings, and the estimator gives each row a state
// and a linear uncertainty, with its budget. Monte Carlo inverts seeded noisy copies of the row
// instead, and the spread inverts the block again under other closures. A block's results depend on
// nothing but its rows and its number, so they are the same for any number of threads.

#include "solver/inverse/invert.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/inverse/no_flow.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/inverse/search/search.hpp"
#include "solver/map/map.hpp"
#include "solver/map/synthetic_readings.hpp"
#include "solver/run/second_opinion.hpp"
#include "solver/uncertainty/model_error.hpp"

namespace dptrain {
namespace {

/// Range checks need the reference engine, so only the first blocks get them, and then a few.
constexpr std::size_t first_blocks_checked = 4;
constexpr std::size_t blocks_between_checks = 16;

/// If more than one draw in this many has no answer, the rest no longer span a 95 % interval.
constexpr std::size_t draws_for_each_lost = 20;

/// The model's error draws a warning once it has this share of the variance, if no model was
/// chosen.
constexpr double dominant_model_share = 0.8;
constexpr double notable_gas_fraction_sd = 0.02;  // unless the total is less than this

std::unique_ptr<Estimator> make_estimator(const Case& c, const Binding& binding,
                                          const InvertOptions& options, Engine engine) {
  return options.method ? make_method(c, *options.method, binding.settings(), engine)
                        : inverse::make_search(c, binding.settings(), engine);
}

/// The columns of `Outputs`; one that is not worth a column has no name.
Frame output_columns(const Binding& binding) {
  using enum Dimension;
  const Case& c = binding.source();
  const bool pressure_is_found =
      std::ranges::any_of(c.sensors, &Sensor::is_absolute) || !c.boundary.has(Condition::pressure);
  const bool pressure_is_listed = find_parameter(binding.settings(), "inlet.pressure") != nullptr ||
                                  find_named(c.unknowns, "inlet.pressure") != nullptr;
  Frame columns{{"mass_flow", mass_flow},
                {"gas_fraction"},
                {"void_fraction"},
                {"quality"},
                {"gas_mass_flow", mass_flow},
                {"liquid_mass_flow", mass_flow},
                {"density", density},
                {pressure_is_found && !pressure_is_listed ? "inlet.pressure" : "", pressure}};
  for (const Parameter& unknown : parameters_of(c, c.unknowns))
    columns.push_back({unknown.name(), unknown.key().dimension});
  return columns;
}

/// One thread's estimators.
class Inverter {
 public:
  Inverter(const Binding& binding, const InvertOptions& options, Engine engine)
      : binding_(&binding),
        options_(&options),
        outputs_(output_columns(binding)),
        no_flow_(binding, options.has_cut_off),
        main_(make_estimator(binding.source(), binding, options, engine)) {
    const Case plain = without_model_error(binding.source());
    if (options.monte_carlo > 0) sampler_ = make_estimator(plain, binding, options, engine);
    for (const Choice& closure : options.closures)
      rivals_.push_back(make_estimator(with_closure(plain, closure), binding, options, engine));
  }

  /// `summary` gets what there is to say about these rows alone.
  Frame invert(const InvertBlock& input, std::size_t block, InvertSummary& summary) {
    const Frame& rows = input.rows;
    const EngineUse before = use();
    const Observations observed = binding_->observe(rows);
    if (options_->method && needs_fluctuation(*options_->method) &&
        observed.fluctuation.size() < row_count(rows)) {
      throw InputError("--method",
                       "the fluctuation method needs --window to cut a time series, or a column " +
                           binding_->source().sensors.front().name + "_std");
    }
    std::vector<Estimate> estimates = estimate(observed);
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      Estimate& estimate = estimates[i];
      const std::vector<std::string> faults = binding_->faults(rows, i);
      for (const std::string& fault : faults) estimate.flag(fault);
      count_saturation(faults, summary);
      if (estimate.is_no_flow) {
        ++summary.no_flow;
        continue;
      }
      if (options_->monte_carlo > 0 && estimate.answered())
        sample(observed, i, block * rows_in_block + i, estimate);
      ++summary.counts.at(static_cast<std::size_t>(estimate.verdict));
      summary.outside_calibration +=
          estimate.flags.find("outside_calibration") != std::string::npos ? 1 : 0;
      if (estimate.answered()) summary.errors.add(estimate.value, estimate.budget);
    }
    summary.use = {use().batch - before.batch, use().cvode - before.cvode};
    if (block < first_blocks_checked || block % blocks_between_checks == 0)
      check_ranges(observed, estimates, summary.warnings);
    Frame results = tabulate(estimates);
    if (!rivals_.empty()) add_spread(observed, results);
    add_totals(estimates, results);
    if (input.observer) input.observer(estimates, results);
    return results;
  }

 private:
  /// A row that surely has no flow is not searched, which would be slow and find only noise.
  std::vector<Estimate> estimate(const Observations& observed) {
    Estimate still;
    still.verdict = Verdict::ok;
    still.is_no_flow = true;
    for (const std::size_t k : {output::mass_flow, output::gas_mass_flow, output::liquid_mass_flow})
      still.value[k] = 0;
    std::vector<Estimate> estimates(row_count(observed.readings), still);
    std::vector<std::size_t> searched;
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      if (!no_flow_.is_certain(observed, i)) searched.push_back(i);
    }
    std::vector<Estimate> found = main_->estimate(observed.select(searched));
    for (std::size_t k = 0; k < searched.size(); ++k) {
      if (found[k].verdict != Verdict::no_solution || !no_flow_.is_likely(observed, searched[k]))
        estimates[searched[k]] = std::move(found[k]);
    }
    return estimates;
  }

  void count_saturation(const std::vector<std::string>& faults, InvertSummary& summary) const {
    if (faults.empty()) return;
    const std::vector<Sensor>& sensors = binding_->source().sensors;
    bool any = false;
    bool only_low = true;
    for (const Sensor& sensor : sensors) {
      if (std::ranges::count(faults, "saturated:" + sensor.name) == 0) continue;
      any = true;
      only_low = only_low && is_low_range(sensor, sensors);
    }
    summary.saturated += any ? 1 : 0;
    summary.past_low_range += any && only_low ? 1 : 0;
  }

  [[nodiscard]] EngineUse use() const {
    EngineUse sum = main_->use();
    return sampler_ ? sum += sampler_->use() : sum;
  }

  /// Replaces the linear standard deviations by those of the draws that have an answer.
  void sample(const Observations& observed, std::size_t row, std::size_t number,
              Estimate& estimate) {
    const Case& c = binding_->source();
    const std::vector<std::size_t> copies(options_->monte_carlo, row);
    Observations drawn = observed.select(copies);
    std::seed_seq seeds{options_->seed, options_->seed >> 32, std::uint64_t{number}};
    std::mt19937_64 generator(seeds);
    const SettingErrors errors(c, binding_->settings());
    for (std::size_t k = 0; k < drawn.readings.size(); ++k) {
      for (double& x : drawn.readings[k].numbers)
        x += normal_draw(generator) * c.sensors[k].sd_at(x, observed.samples_in(row));
    }
    for (std::size_t k = 0; k < drawn.settings.size(); ++k) {
      for (double& x : drawn.settings[k].numbers) x += normal_draw(generator) * errors.sd(k, x);
    }
    std::vector<Outputs> states;
    for (const Estimate& draw : sampler_->estimate(drawn)) {
      if (draw.answered() && !std::isnan(draw.value[output::gas_fraction]))
        states.push_back(draw.nearest_to(estimate.value));
    }
    if (draws_for_each_lost * (copies.size() - states.size()) > copies.size())
      estimate.flag("draws_lost");
    const auto count = static_cast<double>(states.size());
    // The part of the budget that was drawn is scaled to the draws' variance.
    const ErrorBudget linear = sampler_->estimate(observed.select({row})).front().budget;
    for (std::size_t k = 0; k < estimate.sd.size(); ++k) {
      double sum = 0;
      double squares = 0;
      for (const Outputs& state : states) {
        sum += state[k] - estimate.value[k];
        squares += square(state[k] - estimate.value[k]);
      }
      estimate.sd[k] = count > 1 ? sqrt(at_least(squares - square(sum) / count, 0.0) / (count - 1))
                                 : not_a_number;
      const double gain = square(estimate.sd[k]) / linear.total_variance(k) - 1;
      for (const Cause cause : causes) {
        if (std::isfinite(gain) && std::isfinite(linear[cause][k]))
          estimate.budget[cause][k] =
              at_least(estimate.budget[cause][k] + gain * linear[cause][k], 0.0);
      }
    }
  }

  /// Checks the models' ranges at the rows with the extreme flows and gas fractions.
  void check_ranges(const Observations& observed, const std::vector<Estimate>& estimates,
                    WarningList& warnings) const {
    if (options_->method && !is_correlation(*options_->method)) return;
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      if (estimates[i].answered() && estimates[i].value[output::mass_flow] > 0) rows.push_back(i);
    }
    // The default model may be why a row has no solution.
    const auto unsolved = std::ranges::find_if(estimates, [](const Estimate& e) {
      return e.verdict == Verdict::no_solution && e.value[output::mass_flow] > 0 &&
             std::isfinite(e.value[output::quality] + e.value[output::inlet_pressure]);
    });
    if (unsolved != estimates.end() && !options_->method && !binding_->source().names_model) {
      const Case c = case_at(observed, static_cast<std::size_t>(unsolved - estimates.begin()),
                             unsolved->value);
      const Rig rig(c);
      add_second_opinion(c, rig, Solver(rig).solve(c.boundary), warnings);
    }
    if (rows.empty()) return;
    for (const std::size_t k : {output::mass_flow, output::gas_fraction}) {
      const auto [lowest, highest] =
          std::ranges::minmax(rows, {}, [&](std::size_t i) { return estimates[i].value[k]; });
      for (const std::size_t row : {lowest, highest}) {
        Case c = case_at(observed, row, estimates[row].value);
        // A difference in the flow says more than one in the reading.
        if (add_second_opinion_on_reading(c, warnings)) c.names_model = true;
        add_warnings(c, warnings);
      }
    }
  }

  /// The case with this row's settings, at this state.
  [[nodiscard]] Case case_at(const Observations& observed, std::size_t row,
                             const Outputs& state) const {
    Case c = options_->method ? with_method_correlation(binding_->source(), *options_->method)
                              : binding_->source();
    for (std::size_t i = 0; i < observed.settings.size(); ++i)
      binding_->settings()[i].set(c, observed.settings[i].numbers[row]);
    for (std::size_t i = 0; i < c.unknowns.size(); ++i)
      Parameter(c, c.unknowns[i].name).set(c, state[output::first_unknown + i]);
    const double temperature = std::exchange(c.boundary, {})[Condition::temperature];
    c.boundary[Condition::temperature] = temperature;
    c.boundary[Condition::pressure] = state[output::inlet_pressure];
    c.boundary[Condition::mass_flow] = state[output::mass_flow];
    c.boundary[Condition::quality] = state[output::quality];
    return c;
  }

  [[nodiscard]] Frame tabulate(const std::vector<Estimate>& estimates) const {
    Frame frame;
    const auto add_text = [&](const char* name, auto text) {
      std::ranges::transform(estimates,
                             std::back_inserter(frame.emplace_back(text_column(name)).texts), text);
    };
    const auto add = [&](const std::string& name, Dimension dimension, auto number) {
      std::vector<double>& numbers = frame.emplace_back(Column{name, dimension}).numbers;
      numbers.resize(estimates.size());
      std::ranges::transform(estimates, numbers.begin(), number);
    };
    const auto add_outputs = [&](const char* suffix, std::size_t count, auto number) {
      for (std::size_t k = 0; k < count; ++k) {
        const Dimension dimension = std::string_view(suffix) == "_sd"
                                        ? difference_of(outputs_[k].dimension)
                                        : outputs_[k].dimension;
        if (!outputs_[k].name.empty())
          add(outputs_[k].name + suffix, dimension,
              [&](const Estimate& e) { return number(e, k); });
      }
    };
    add_text("status", [](const Estimate& e) {
      return std::string(e.is_no_flow ? no_flow_name
                                      : verdict_names.at(static_cast<std::size_t>(e.verdict)));
    });
    add_outputs("", outputs_.size(), [](const Estimate& e, std::size_t k) {
      return e.answered() ? e.value[k] : not_a_number;
    });
    add_outputs("_sd", outputs_.size(), [](const Estimate& e, std::size_t k) { return e.sd[k]; });
    add_outputs("_alt", 2, [](const Estimate& e, std::size_t k) { return e.other[k]; });
    add_outputs("_nearest", 2, [](const Estimate& e, std::size_t k) {
      return e.answered() ? not_a_number : e.value[k];
    });
    add("chi_square", Dimension::none, [](const Estimate& e) { return e.chi_square; });
    add_text("suspect", [](const Estimate& e) { return e.suspect; });
    add_text("flags", [](const Estimate& e) { return e.flags; });
    return frame;
  }

  /// The total deviations, with the main outputs' first, and then their parts if those are wanted.
  void add_totals(const std::vector<Estimate>& estimates, Frame& results) const {
    std::vector<std::size_t> order(main_outputs.begin(), main_outputs.end());
    for (std::size_t k = 0; k < outputs_.size(); ++k) {
      if (!outputs_[k].name.empty() && std::ranges::count(order, k) == 0) order.push_back(k);
    }
    const auto add = [&](std::size_t k, std::string_view part, auto variance) {
      Column& column = results.emplace_back(Column{fmt::format("{}_{}_sd", outputs_[k].name, part),
                                                   difference_of(outputs_[k].dimension)});
      column.numbers.reserve(estimates.size());
      for (const Estimate& estimate : estimates)
        column.numbers.push_back(std::isnan(estimate.value[k]) || !estimate.answered()
                                     ? not_a_number
                                     : sqrt(variance(estimate.budget)));
    };
    for (const std::size_t k : order)
      add(k, "total", [k](const ErrorBudget& budget) { return budget.total_variance(k); });
    if (!options_->budget) return;
    for (const std::size_t k : main_outputs) {
      for (const Cause cause : causes)
        add(k, name_of(cause), [=](const ErrorBudget& budget) { return budget[cause][k]; });
    }
  }

  /// The range of the answers over the closures. One without an answer counts by its nearest state.
  void add_spread(const Observations& observed, Frame& results) {
    const std::size_t count = row_count(results);
    Frame lowest{results[1 + output::mass_flow], results[1 + output::gas_fraction]};
    Frame highest = lowest;
    Column unsolved{"closures_unsolved", Dimension::none, std::vector(count, 0.0)};
    for (const auto& rival : rivals_) {
      const std::vector<Estimate> estimates = rival->estimate(observed);
      for (std::size_t i = 0; i < count; ++i) {
        if (results.front().texts[i] == no_flow_name) continue;
        unsolved.numbers[i] += estimates[i].answered() ? 0 : 1;
        for (std::size_t k = 0; k < lowest.size(); ++k) {
          lowest[k].numbers[i] = std::min(lowest[k].numbers[i], estimates[i].value[k]);
          highest[k].numbers[i] = std::max(highest[k].numbers[i], estimates[i].value[k]);
        }
      }
    }
    for (std::size_t k = 0; k < lowest.size(); ++k) {
      std::ranges::transform(highest[k].numbers, lowest[k].numbers, highest[k].numbers.begin(),
                             std::minus());
      results.push_back({outputs_[k].name + "_spread", outputs_[k].dimension, highest[k].numbers});
    }
    results.push_back(unsolved);
  }

  const Binding* binding_;
  const InvertOptions* options_;
  Frame outputs_;
  NoFlowTest no_flow_;
  std::unique_ptr<Estimator> main_;
  std::unique_ptr<Estimator> sampler_;  // for Monte Carlo, which needs no error of the model
  std::vector<std::unique_ptr<Estimator>> rivals_;
};

/// What there is to say once every row has been inverted.
std::vector<std::string> closing_notes(const Case& c, const InvertOptions& options,
                                       const InvertSummary& summary) {
  std::vector<std::string> notes;
  if (summary.outside_calibration > 0) {
    notes.push_back(fmt::format(
        "{} rows are outside the range that was calibrated, and are flagged outside_calibration",
        summary.outside_calibration));
  }
  const TypicalError gas = summary.errors.of(output::gas_fraction);
  if (!c.names_model && !options.method && has_uncertainty(c) &&
      gas.share(Cause::model) > dominant_model_share && gas.total_sd > notable_gas_fraction_sd) {
    notes.push_back(fmt::format(
        "the model's error far exceeds the sensors': the gas fraction is typically uncertain by "
        "{:.2g}. Go by the _total_sd results; `calibrate --auto` on two-phase runs shrinks them",
        gas.total_sd));
  }
  return notes;
}

}  // namespace

InvertSummary invert_blocks(const Case& c, const std::vector<std::string>& columns,
                            const InvertOptions& options, const Execution& execution,
                            const std::function<std::optional<InvertBlock>()>& next) {
  const Binding binding(c, columns, false);
  InvertSummary summary;
  const auto note = [&](const std::string& message) { summary.warnings.add({message, message}); };
  std::ranges::for_each(binding.notes(), note);
  if (options.method)
    std::ranges::for_each(method_warnings(binding.source(), *options.method), note);
  if (!has_uncertainty(binding.source())) {
    if (options.monte_carlo > 0)
      throw InputError("--monte-carlo", "needs an uncertainty on a sensor or a parameter");
    note(
        "no sensor states its uncertainty, so the readings are taken as exact, and only the "
        "model's error is given");
  }
  if (!c.calibration.fingerprint.empty() && !is_calibrated(c))
    note(std::string(lapsed_calibration));
  BlockQueue::run(execution, std::nullopt, [&](BlockQueue& queue) {
    Inverter inverter(binding, options, execution.engine);
    InvertBlock block;
    const auto fetch = [&] {
      std::optional<InvertBlock> fetched = next();
      if (fetched) block = std::move(*fetched);
      return fetched.has_value();
    };
    while (const auto number = queue.take(fetch)) {
      InvertSummary part;
      auto finish = block.sink(inverter.invert(block, *number, part));
      queue.deliver(*number, [&summary, part, write = std::move(finish)] {
        write();
        std::ranges::transform(summary.counts, part.counts, summary.counts.begin(), std::plus());
        summary.saturated += part.saturated;
        summary.past_low_range += part.past_low_range;
        summary.no_flow += part.no_flow;
        summary.outside_calibration += part.outside_calibration;
        summary.errors += part.errors;
        summary.use += part.use;
        summary.warnings.merge(part.warnings);
      });
    }
  });
  std::ranges::for_each(closing_notes(c, options, summary), note);
  return summary;
}

Inversion invert(const Case& c, const Frame& rows, const InvertOptions& options,
                 const Execution& execution) {
  Inversion inversion;
  std::size_t first = 0;
  inversion.summary =
      invert_blocks(c, names_of(rows), options, execution, [&]() -> std::optional<InvertBlock> {
        if (first > 0 && first >= row_count(rows)) return std::nullopt;
        const std::size_t start = std::exchange(first, first + rows_in_block);
        return InvertBlock{slice_rows(rows, start, rows_in_block), [&, start](Frame results) {
                             return gather_into(inversion.results, row_count(rows))(
                                 start, std::move(results));
                           }};
      });
  return inversion;
}

}  // namespace dptrain
