#pragma once  // Released: add to it, but remove and reshape nothing.

#include "output/figures/plots.hpp"

namespace dptrain {

/// From the strongest evidence that the code is right to the only evidence that the models are.
enum class Evidence : std::uint8_t { exact, standard, published_fit, measured };

inline constexpr std::array<std::string_view, 4> evidence_names{"exact", "standard",
                                                                "published fit", "measured"};

/// He and Bai's Eqs. 22–24 and Pan et al.'s Eq. 12.
struct Errors {
  std::size_t points = 0;
  std::size_t unsolved = 0;  ///< Rows without a prediction; the measures leave them out.
  double bias = not_a_number;
  double mean_absolute = not_a_number;
  double rms = not_a_number;

  Errors() = default;
  Errors(const Comparison& comparison, bool relative);
};

struct Ranked {
  std::string model;
  Errors errors;
};

/// One row of the scoreboard.
struct Score {
  Evidence evidence = Evidence::exact;
  std::string name;
  std::string source;
  std::string model;
  double bound = 0;  ///< On the mean absolute error.
  bool relative = true;
  bool was_run = true;
  Comparison comparison = {};
  Errors errors = {};
  double plain_check = not_a_number;  ///< A simple model's error, as given with the data.
  std::vector<Ranked> ranking = {};   ///< Every closure that applies, best first.
  std::string quantity = {};
  std::string notes = {};
  std::vector<std::string> warnings = {};  ///< Doubts about how its table was read.
  /// The mean absolute error, had the model's constants been fitted without this row.
  double left_out = not_a_number;
  std::optional<Ranked> rival = {};  ///< Another correlation, against this row's.

  /// "pass", "fail" or "not run". A row without a prediction is a failure.
  [[nodiscard]] std::string_view result() const;
  void add(double expected, double predicted);
  void rank();
};

using Scoreboard = std::vector<Score>;

/// Closed forms.
Scoreboard exact_scores(Engine engine = Engine::cvode);
/// Worked values of ISO 5167 and ISO/TR 11583.
Scoreboard standard_scores();
/// The marched model, with each slip closure, against the papers' fitted surfaces.
Scoreboard published_fit_scores(const Execution& execution = {});

}  // namespace dptrain
