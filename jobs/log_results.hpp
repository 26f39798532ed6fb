#pragma once

// Totalises a log's results as they stream past, and keeps enough of them to draw.

#include "jobs/log.hpp"
#include "solver/log/trace.hpp"

namespace dptrain {

struct InvertedBlock : TimedBlock {
  std::vector<Estimate> estimates = {};  ///< Only if the log has times, and so totals.
};

class Totaliser {
 public:
  /// `draws` keeps what the report's figures need. The display is the user's.
  Totaliser(const CaseFile& file, const Log& log, const Display& display, bool draws);

  [[nodiscard]] const Binding& binding() const { return binding_; }
  [[nodiscard]] bool needs_densities() const { return log_->has_times() || !quantities_.empty(); }
  /// Runs on any thread, and returns what is left to do in the order of the rows.
  [[nodiscard]] std::function<void()> add(const InvertedBlock& block, const Frame& results,
                                          const InletDensities& densities);

  /// Adds what was read, the totals and the zeros to the report of an inversion that has ended.
  void complete(Report& report, const InvertSummary& summary);
  /// The page of `invert --report`. What it lacks is added to the report's warnings.
  [[nodiscard]] std::string html(Report& report, const InvertSummary& summary, Engine engine) const;

  /// A few of the rows, spread over the log.
  [[nodiscard]] const Frame& sample() const { return sample_.rows(); }

 private:
  [[nodiscard]] LogResults results_of(const InvertSummary& summary) const;
  [[nodiscard]] Frame drawn_columns(const Frame& rows, const Frame& results,
                                    const InletDensities& densities) const;
  [[nodiscard]] Page space_page(Engine engine, std::vector<std::string>& warnings) const;

  const Log* log_;
  Binding binding_;
  Display display_;
  std::vector<std::string> quantities_;  // that are drawn
  Totals totals_;
  Trace trace_;
  RowSample sample_;
  RowSample flows_;  // of the same rows
};

}  // namespace dptrain
