#pragma once  // Released: add to it, but remove and reshape nothing.

#include <memory>

#include "solver/flow/status.hpp"
#include "solver/flow/stream.hpp"

namespace dptrain {

// In passage.hpp, which brings in every closure's formula.
template <class T>
class Passage;
template <class T>
struct Shape;

/// A station inside a duct, at this share of its length.
struct DuctPoint {
  double position = 0;
  Station<double> station{};
};

struct DuctResult {
  Status status = Status::failed;
  DuctPoint end;      ///< Where the march stopped.
  double growth = 0;  ///< The logarithm of how much a developing slip has magnified a disturbance.
};

/// Integrates the momentum equation along ducts with CVODE. One serves one thread.
class Integrator {
 public:
  Integrator();
  ~Integrator();
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;

  /// Marches from `start` to the position `to`, or to the sonic point or the lowest pressure if one
  /// comes first. It also ends, as `ok`, where it leaves the passage's `smooth_range`.
  /// With `samples`, also appends points along the way.
  DuctResult march(const Passage<double>& passage, const Shape<double>& shape,
                   const DuctPoint& start, double to, bool supersonic,
                   std::vector<DuctPoint>* samples = nullptr);

 private:
  class Cvode;
  std::unique_ptr<Cvode> cvode_;
};

}  // namespace dptrain
