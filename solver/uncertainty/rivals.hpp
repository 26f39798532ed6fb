#pragma once

// The error of the closures: how far the answer moves if a rival one is true.
//
// That is too far for slopes to tell, so each rival's own answer is sought, starting from the
// state's. It need only be good to a tenth, which takes one to three marches: the residuals are
// taken as logarithms, in which the rate acts linearly, and the composition's slopes are updated by
// the secant after each step. Near choking, and for a design, every slope is measured. A rival that
// fits no state in the envelope counts by its nearest.
//
// The truth is taken to lie anywhere between the state and the furthest rival, so the deviation is
// that distance over √3. A rival slip may also resolve the flow less finely than the case's own, so
// the 95 % interval is widened, if need be, to hold that rival's answer with its sensors' error.
// The slip's error and the friction's are independent.

#include "solver/uncertainty/propagation.hpp"

namespace dptrain::inverse {

struct Answer {
  const Guess* state;
  Precision* precision;
};

enum class Given : std::uint8_t {
  readings,  ///< The state was found from them, and a rival would find another.
  flow,      ///< The state is true, and the case's model would misread what a rival gives there.
};

/// Adds to the model's part of each budget.
void add_rival_errors(MeterModel& model, Variants& variants, std::span<const Answer> answers,
                      Given given);

/// What the case's model would make of the readings that a rival gives at a true state.
struct Misreading {
  Kind kind;
  Outputs state;
};

/// For each answer, those of the rivals that pass there.
std::vector<std::vector<Misreading>> misreadings_at(MeterModel& model, Variants& variants,
                                                    std::span<const Answer> answers);

}  // namespace dptrain::inverse
