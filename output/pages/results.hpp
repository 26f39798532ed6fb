#pragma once  // Released: add to it, but remove and reshape nothing.

// Results as people read them.

#include "closure/evaluate.hpp"
#include "output/pages/markup.hpp"
#include "solver/calibration/calibrate.hpp"
#include "solver/design/sizing.hpp"

namespace dptrain {

Page page_of(const Case& c, const RunResult& result, const Display& display);
/// Why a run has no answer.
std::string refusal_of(const RunResult& result, const Display& display);
/// The first row of an inversion.
Page page_of_estimate(const Frame& results, const Display& display);
/// The total uncertainty and its budget, of many results or of one; nothing if there is none.
Page page_of(const TypicalErrors& errors, bool of_many = true);
Page page_of(const Calibration& calibration, const Display& display);
Page page_of(const Evaluation& evaluation);
/// "3 ok, 1 choked"
std::string count_list(std::span<const std::string_view> names,
                       std::span<const std::size_t> counts);

Page page_of(const Design& design, const Assessment& assessment, const Display& display);
/// Which limits a design breaks, and how far each must give.
std::string refusal_of(const Design& design, const Display& display);
/// The hardware, the duty and the models of a case.
Page specification_of(const Case& c, const Display& display);

/// A line for each model of the catalogue, or for those of one kind.
Page model_list(std::string_view kind);
Page page_of(const Model& model);
/// The reference manual of the models, and of the keys of a case.
Page model_reference();
Page key_reference();

}  // namespace dptrain
