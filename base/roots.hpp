#pragma once  // Released: add to it, but remove and reshape nothing.

#include <functional>

#include "base/key.hpp"

namespace dptrain {

/// The root of `f` in `bracket`, at whose ends it has opposite signs, to this relative tolerance.
double bracketed_root(const std::function<double(double)>& f, Interval bracket,
                      double tolerance = 1e-14);

}  // namespace dptrain
