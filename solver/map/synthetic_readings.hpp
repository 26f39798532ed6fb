#pragma once  // Released: add to it, but remove and reshape nothing.

#include <random>

#include "solver/map/map.hpp"

namespace dptrain {

/// A standard normal number, the same for one seed on every platform.
double normal_draw(std::mt19937_64& generator);

/// Seeded random points in the case's envelope.
Frame random_states(const Case& c, std::size_t count, std::mt19937_64& generator);

/// What the sensors would read at each of `states`, whose columns are named after parameters. With
/// a `generator`, each has its stated noise and is clipped at its range. The columns are
/// `true_NAME` for each flow, the other parameters, `true_status`, and the sensors.
Frame synthetic_readings(const Case& c, const Frame& states, std::mt19937_64* generator,
                         const Execution& execution = {});

}  // namespace dptrain
