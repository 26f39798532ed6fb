#pragma once  // Released: add to it, but remove and reshape nothing.

#include "closure/friction/two_phase.hpp"
#include "closure/recommended.hpp"

namespace dptrain {

using FrictionModels =
    ModelList<friction::Homogeneous, friction::Davis, friction::LockhartMartinelli,
              friction::Chisholm, friction::Friedel, friction::MullerSteinhagenHeck,
              friction::BeggsBrill, friction::TaitelDukler, friction::Recommended>;

/// The pressure gradient that wall friction takes, in Pa/m.
template <class T>
[[gnu::noinline, gnu::flatten]] T friction_gradient(const Choice& closure, const Mixture<T>& m) {
  T gradient{};
  FrictionModels::visit<T>(closure, [&](auto model) {
    if constexpr (requires { model.resistance(m, closure.constants); }) {
      gradient = friction::homogeneous_gradient(m, model.resistance(m, closure.constants));
    } else {
      gradient = model.gradient(m, closure.constants);
    }
  });
  return select(m.mass_flux > 0.0, gradient, T(0.0));
}

/// For a closure in the homogeneous form, sets Darcy's f times the mass flux and returns true. That
/// product does not change with pressure, so an isothermal pipe needs it only once.
template <class T>
bool homogeneous_resistance(const Choice& closure, const Mixture<T>& m, T& resistance) {
  bool found = false;
  FrictionModels::visit<T>(closure, [&](auto model) {
    if constexpr (requires { model.resistance(m, closure.constants); }) {
      resistance = model.resistance(m, closure.constants);
      found = true;
    }
  });
  return found;
}

}  // namespace dptrain
