#pragma once  // Released: add to it, but remove and reshape nothing.

// Running gnuplot.

#include <string>

namespace dptrain {

/// What gnuplot writes to its standard output for this script. No shell is involved.
std::string run_gnuplot(const std::string& script);

}  // namespace dptrain
