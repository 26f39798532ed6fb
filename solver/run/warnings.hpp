#pragma once  // Released: add to it, but remove and reshape nothing.

// Checks a march against the ranges and the assumptions of its models.

#include "solver/flow/march.hpp"
#include "solver/run/warning_list.hpp"

namespace dptrain {

/// Every use of a model outside its range, and every reading beyond a sensor's, in this march.
std::vector<Excursion> warnings_of(const Case& c, const Rig& rig, const March& march);

}  // namespace dptrain
