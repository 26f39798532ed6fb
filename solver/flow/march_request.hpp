#pragma once

// What a walk is asked to do, and how it ended: for one stream, or for one in each lane.

#include <algorithm>
#include <functional>

#include "solver/flow/march.hpp"

namespace dptrain {

/// One stream through one rig.
struct MarchRequest {
  const Rig* rig = nullptr;
  Stream<double> stream{};
  std::span<const Relief> reliefs = {};
};

/// Whether two rigs may share a walk. They then differ only in the numbers that `MarchRequests`
/// gathers: their elements' dimensions and coefficients, and whatever enters a stream. They also
/// have the same terms in their balances, so that no lane changes how another is marched.
bool has_same_form(const Rig& a, const Rig& b);

/// The requests of one walk, as numbers of type `T`. Spare lanes repeat the last request.
template <class T>
class MarchRequests {
 public:
  /// `varied` lists, in order, the elements in which the rigs may differ.
  MarchRequests(std::span<const MarchRequest> all, std::span<const std::size_t> varied)
      : all_(all) {
    for (const MarchRequest& request : all) {
      if (request.rig != all.front().rig) varied_ = varied;
      has_reliefs_ = has_reliefs_ || !request.reliefs.empty();
    }
  }

  /// Stands for all of them in everything but numbers.
  [[nodiscard]] const Rig& rig() const { return *all_.front().rig; }
  [[nodiscard]] bool has_reliefs() const { return has_reliefs_; }

  /// `f` of each request.
  template <class F>
  [[nodiscard]] T each(F f) const {
    if constexpr (Scalar<T>) {
      return f(all_.front());
    } else {
      return T::from(
          [&](std::size_t i) -> double { return f(all_[std::min(i, all_.size() - 1)]); });
    }
  }

  [[nodiscard]] Stream<T> stream() const {
    using S = Stream<double>;
    const auto of = [&](double S::*member) {
      return each([&](const MarchRequest& request) { return request.stream.*member; });
    };
    return {of(&S::mass_flow),
            of(&S::quality),
            of(&S::pressure),
            of(&S::temperature),
            of(&S::gas_constant),
            of(&S::gas_density),
            of(&S::gas_viscosity),
            of(&S::liquid_density),
            of(&S::liquid_viscosity),
            of(&S::surface_tension),
            of(&S::heat_capacity),
            of(&S::lowest_pressure),
            release()};
  }

  /// `f` of each request's own version of an element.
  template <class F>
  [[nodiscard]] T of_element(std::size_t element, F f) const {
    if (!varies(element)) return std::invoke(f, rig().elements[element]);
    return each([&](const MarchRequest& request) {
      return std::invoke(f, request.rig->elements[element]);
    });
  }

  /// Calls `f` with each version of an element, and the lanes that have it. This is for formulas
  /// that take their hardware as plain numbers, and costs a call for each lane.
  template <class F>
  void for_versions(std::size_t element, F f) const {
    if (!varies(element)) return f(rig().elements[element], MaskOf<T>(true));
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const Rig* own = all_[i].rig;
      if (i > 0 && own == all_[i - 1].rig) continue;
      f(own->elements[element],
        each([&](const MarchRequest& request) { return request.rig == own ? 1.0 : 0.0; }) > 0.0);
    }
  }

 private:
  [[nodiscard]] Release<T> release() const {
    using R = Release<double>;
    const auto of = [&](auto part, auto member) {
      return each(
          [&](const MarchRequest& request) { return request.stream.release.*part.*member; });
    };
    const auto source = [&](GasSource<double> R::*part) -> GasSource<T> {
      using S = GasSource<double>;
      return {of(part, &S::onset),     of(part, &S::amount), of(part, &S::exponent),
              of(part, &S::reference), of(part, &S::offset), of(part, &S::volume)};
    };
    const R& first = all_.front().stream.release;
    Release<T> found{first.dissolves, first.boils};
    if (first.dissolves) found.solution = source(&R::solution);
    if (!first.boils) return found;
    using V = VapourVolume<double>;
    found.boiling = source(&R::boiling);
    found.vapour = {of(&R::vapour, &V::base), of(&R::vapour, &V::swelling),
                    of(&R::vapour, &V::exponent)};
    return found;
  }

  [[nodiscard]] bool varies(std::size_t element) const {
    return std::ranges::binary_search(varied_, element);
  }

  std::span<const MarchRequest> all_;
  std::span<const std::size_t> varied_;
  bool has_reliefs_ = false;
};

/// A `Sample`, over a number type.
template <class T>
struct Place {
  Station<T> station;
  T position = 0.0;
  T flow_scale = 1.0;
  T slip_share = 1.0;
  std::size_t element = 0;
};

/// How a walk ended. Statuses and indices are held as numbers, so that lanes can differ in them.
template <class T>
struct Ending {
  T status = static_cast<double>(Status::ok);
  Place<T> place;
  T element = 0.0;
  T next_segment = 0.0;
  T least_margin = 1.0;  ///< Of 1 − M².
  T headroom = 1.0;
  T inner_headroom = 1.0;
  T miss = infinity;  ///< As in a `Crossing`.
  T growth = 0.0;     ///< Likewise.

  /// `pick` takes one request's value from a `T`.
  template <class Pick>
  void write(March& march, Pick pick) const {
    march.status = static_cast<Status>(static_cast<int>(pick(status)));
    march.stop = {{pick(place.station.drop), pick(place.station.temperature),
                   pick(place.station.diameter), pick(place.station.slip)},
                  static_cast<std::size_t>(pick(element)),
                  pick(place.position),
                  pick(place.flow_scale),
                  pick(place.slip_share)};
    march.next_segment = static_cast<std::size_t>(pick(next_segment));
    march.highest_mach = sqrt(1 - pick(least_margin));
    march.headroom = pick(headroom);
    march.inner_headroom = pick(inner_headroom);
    march.miss = pick(miss);
    march.growth = pick(growth);
  }
};

}  // namespace dptrain
