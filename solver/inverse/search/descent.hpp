#pragma once

// Gauss–Newton descents to the state that fits a row, by variable projection.
//
// The inner unknowns take a least-squares step. Once they have nearly settled, the composition
// takes a Newton step on the residuals that they cannot remove, safeguarded by bisection.

#include "solver/uncertainty/meter_model.hpp"

namespace dptrain::inverse {

/// States whose unknowns are nearer than this count as one.
inline constexpr double same_state_distance = 1e-3;

enum class Outcome : std::uint8_t {
  lost,     ///< No flow was found that passes the train.
  blocked,  ///< It ran into choking, or did not settle.
  stalled,  ///< The misfit goes on falling past the end of the bracket.
  settled,
};

struct Descent : Guess {
  Interval bracket{0, 0};  ///< The composition moves within this, if it has any width.
  Outcome outcome = Outcome::lost;
  Residuals remainder = {};  ///< The residuals at the end.

  [[nodiscard]] double misfit() const {
    return outcome == Outcome::lost ? infinity : remainder.squaredNorm();
  }
};

/// Moves each to its least misfit, until no unknown changes by more than `tolerance`.
void descend(MeterModel& model, std::span<Descent> descents, double tolerance);

/// Goes on from a blocked end. Beside the choking limit Newton's steps keep crossing it, so this
/// closes in on the best composition by ever finer scans.
void scan_along_limit(MeterModel& model, Descent& end);

/// Refines a root of as many readings as unknowns, by KINSOL. A failure leaves it as it was.
void refine_root(MeterModel& model, Guess& root);

}  // namespace dptrain::inverse
