#pragma once  // Released: add to it, but remove and reshape nothing.

// From a table of readings to flows, with their status and uncertainty.

#include "base/threads.hpp"
#include "closure/meters/paper_methods.hpp"
#include "solver/run/warnings.hpp"
#include "solver/uncertainty/estimate.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {

struct InvertOptions {
  std::optional<Method> method = {};  ///< Absent, the forward model is inverted.
  std::size_t monte_carlo =
      0;  ///< Draws for each row; with none, uncertainty is propagated linearly.
  std::uint64_t seed = 1;
  std::vector<Choice> closures = {};  ///< Each is tried in place of the case's, for the spread.
  bool budget = false;  ///< Adds a column for each cause's part of each total deviation.
  /// Readings far below the envelope's lowest count as no flow, whatever the sensors' errors.
  bool has_cut_off = false;
};

struct InvertSummary {
  std::array<std::size_t, verdict_names.size()> counts{};  ///< Of the rows with each `Verdict`.
  std::size_t saturated = 0;
  EngineUse use;
  WarningList warnings;
  TypicalErrors errors = {};  ///< Of the rows that have an answer.
  std::size_t outside_calibration = 0;
  std::size_t no_flow = 0;  ///< These rows are in none of the `counts`.
  /// Of the `saturated` rows, those where only a low range is, and another sensor takes over.
  std::size_t past_low_range = 0;
};

/// Synthetic readings call their reference flows `true_mass_flow` and the like.
std::string_view without_true(std::string_view column);

/// Sorts a table's columns into readings and settings.
class Binding {
 public:
  /// With `flow_is_known`, every column named after a flow sets it. Otherwise a plain `mass_flow`
  /// or `gas_fraction` counts only where the sensors are too few; `inlet.gas_fraction` always does.
  Binding(const Case& c, const std::vector<std::string>& columns, bool flow_is_known);

  /// The case, with only the sensors that have a column.
  [[nodiscard]] const Case& source() const { return case_; }
  [[nodiscard]] const std::vector<Parameter>& settings() const { return settings_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// A saturated reading becomes NaN.
  [[nodiscard]] Observations observe(const Frame& rows) const;
  /// Why cells of this row cannot be used, such as "saturated:dp1".
  [[nodiscard]] std::vector<std::string> faults(const Frame& rows, std::size_t row) const;

 private:
  void add_setting(Parameter parameter, std::optional<std::size_t> column);
  void complete_flow(const std::vector<std::string>& columns,
                     const std::vector<std::size_t>& plain_flows);

  Case case_;
  std::vector<std::size_t> reading_columns_;
  std::vector<Parameter> settings_;
  std::vector<std::optional<std::size_t>> setting_columns_;  // absent: the case's value
  std::optional<std::size_t> fluctuation_column_;
  std::optional<std::size_t> samples_column_;
  std::optional<std::size_t> no_flow_column_;
  std::vector<std::string> notes_;
};

inline constexpr std::size_t rows_in_block = 1024;

struct InvertBlock {
  Frame rows;
  /// Runs on any thread with the results, and returns what is left to do in the order of the rows.
  std::function<std::function<void()>(Frame results)> sink;
  /// Runs just before that, with all that is known of each row.
  std::function<void(const std::vector<Estimate>&, const Frame& results)> observer = {};
};

/// `next` gives blocks of rows with these `columns`, and then nothing.
InvertSummary invert_blocks(const Case& c, const std::vector<std::string>& columns,
                            const InvertOptions& options, const Execution& execution,
                            const std::function<std::optional<InvertBlock>()>& next);

struct Inversion {
  Frame results;
  InvertSummary summary;
};

/// Each column of `rows` is named after a sensor or a parameter.
Inversion invert(const Case& c, const Frame& rows, const InvertOptions& options = {},
                 const Execution& execution = {});

}  // namespace dptrain
