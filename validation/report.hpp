#pragma once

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

}  // namespace dptrain
