#pragma once  // Released: add to it, but remove and reshape nothing.

// Results as JSON, in SI. A number that is not finite is null.

#include <nlohmann/json.hpp>

#include "closure/evaluate.hpp"
#include "solver/calibration/calibrate.hpp"
#include "solver/design/sizing.hpp"

namespace dptrain {

using Json = nlohmann::ordered_json;

/// Indented, with a final newline.
std::string json_text(const Json& json);

/// A list with an object for each row.
Json json_of(const Frame& frame);
Json json_of(const RunResult& result);
Json json_of(const TypicalErrors& errors);
Json json_of(const Calibration& calibration);
Json json_of(const Design& design, const Assessment& assessment);
Json json_of(const Model& model);
Json json_of(const Evaluation& evaluation);
Json json_of(const EngineUse& use);
Json json_counts(std::span<const std::string_view> names, std::span<const std::size_t> counts);

/// The cross-sections of a run, as columns.
Frame frame_of(const std::vector<FlowState>& states);

}  // namespace dptrain
