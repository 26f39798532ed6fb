#pragma once  // Released: add to it, but remove and reshape nothing.

#include "output/files/json.hpp"
#include "output/pages/markup.hpp"
#include "validation/dataset.hpp"

namespace dptrain {

Json json_of(const Scoreboard& board);

/// A table for each kind of evidence.
Page scoreboard_page(const Scoreboard& board);

/// The scoreboard with its rankings, sources, advice and limits; and parity plots if
/// `with_figures`.
Page validation_report(const Scoreboard& board, const std::vector<Dataset>& datasets,
                       bool with_figures);

/// What a report has beyond its tables of scores and its notes.
struct ReportParts {
  bool figures = false;
  bool rankings = true;
};
Page validation_report(const Scoreboard& board, const std::vector<Dataset>& datasets,
                       ReportParts parts);

}  // namespace dptrain
