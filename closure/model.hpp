#pragma once  // Released: add to it, but remove and reshape nothing.

// A model is a struct with a formula and a `describe()` that returns its catalogue entry. Naming
// the struct in its kind's `ModelList` puts it in the case reader, the docs and the test suite.

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/key.hpp"

namespace dptrain {

enum class Kind : std::uint8_t {
  slip,
  friction,
  wall,
  thermal,
  correlation,
  characteristic,
  method,
  gas,
  liquid,
  jet,
  phase_change
};

/// The kinds that a case's `model` chooses.
inline constexpr std::array closure_kinds{Kind::slip,    Kind::friction, Kind::wall,
                                          Kind::thermal, Kind::jet,      Kind::phase_change};

/// The hardware that a meter correlation was made for.
enum class Meter : std::uint8_t { none, orifice, venturi, cone, mixer };

/// Where a model is known to hold. `quantity` is one of those in `quantity_keys()`.
struct Validity {
  std::string_view quantity;
  Interval range;
};

/// A tighter limit on part of a model's range: where each of `where` is strictly inside its
/// interval.
struct Proviso {
  Validity limit;
  std::vector<Validity> where;
};

struct Model {
  std::string_view name;
  std::string_view equation;
  std::string_view source;
  std::vector<std::string_view> inputs = {};  ///< Beyond those that every model of its kind takes.
  Keys constants = {};
  std::vector<Validity> validity = {};
  std::string_view notes = {};          ///< Corrections to the printed form, and our own choices.
  std::string_view misses_liquid = {};  ///< Why it is not the single-phase value at quality 0.
  std::string_view misses_gas = {};     ///< Likewise at quality 1.
  Meter meter = Meter::none;
  bool mixed_flow = false;  ///< Assumes that the phases are well mixed.

  // Filled in by the model's list.
  Kind kind = Kind::slip;
  int index = 0;
  bool vectorised = true;

  /// These cut corners off `validity`. List the tightest last: it is the one that is reported.
  std::vector<Proviso> provisos = {};
  bool has_kinks = false;  ///< Filled in by the list: the model is `Kinked`.

  /// The errors that the source of a correlation or a method gives: of the flow, as a share of it,
  /// and of the gas fraction.
  double flow_error = not_a_number;
  double gas_fraction_error = not_a_number;

  [[nodiscard]] bool takes(std::string_view input) const;
};

using Constants = std::array<double, 24>;

/// A model with values for its constants, in the order of `Model::constants`.
struct Choice {
  const Model* model = nullptr;
  Constants constants{};
};

/// The base of a model with kinks, which can fool a Runge–Kutta error estimate. The lanes march it
/// to a finer tolerance.
struct Kinked {
  static constexpr bool scalar_only = false;
};

/// A model that cannot be written for lanes, and is left to CVODE. None of the catalogue's is.
template <class M>
concept ScalarOnly = M::scalar_only;

template <class... Models>
struct ModelList {
  static void describe(Kind kind, std::vector<Model>& catalogue) {
    int index = 0;
    const auto add = [&](Model model, bool vectorised, bool has_kinks) {
      model.kind = kind;
      model.index = index++;
      model.vectorised = vectorised;
      model.has_kinks = has_kinks;
      catalogue.push_back(std::move(model));
    };
    (add(Models::describe(), !ScalarOnly<Models>, std::derived_from<Models, Kinked>), ...);
  }

  /// Calls `visitor` with an instance of the chosen model, if that can work in the number type `T`.
  template <class T, class Visitor>
  static void visit(const Choice& choice, Visitor visitor) {
    const auto call = [&]<class M>(M model) {
      if constexpr (Scalar<T> || !ScalarOnly<M>) visitor(model);
      return true;
    };
    int remaining = choice.model->index;
    static_cast<void>(((remaining-- == 0 && call(Models{})) || ...));
  }
};

}  // namespace dptrain
