#pragma once

// Changes that would make a meter better, each with its effect worked out.

#include "solver/design/transmitters.hpp"

namespace dptrain {

struct Remedy {
  enum class Kind : std::uint8_t {
    transmitters,  ///< They have half the error.
    ranges,        ///< They are ranged afresh.
    envelope,      ///< One end of one axis is moved in.
    calibration,   ///< The next stage.
    reference,     ///< The test loop has half the error.
    tolerances,    ///< The build has half.
    conditions,    ///< So have the stated uncertainties of the fluids and the inlet.
    hardware,      ///< Another meter, which `words` describe.
  };
  Kind kind = Kind::hardware;
  Case changed;
  Judgement judgement = {};
  std::string words = {};
};

/// Those that leave the train as it is, with their effects still to be found.
std::vector<Remedy> usual_remedies(const Case& c);

/// Finds the effect of each, and keeps up to three of different kinds that help, the best first.
std::vector<Remedy> best_remedies(std::vector<Remedy> remedies, const Judgement& now,
                                  const Execution& execution);

}  // namespace dptrain
