#pragma once  // Released: add to it, but remove and reshape nothing.

#include "closure/recommended.hpp"
#include "closure/slip/algebraic.hpp"
#include "closure/slip/developing.hpp"
#include "closure/slip/flowing.hpp"

namespace dptrain {

using SlipModels =
    ModelList<slip::Homogeneous, slip::Fixed, slip::Chisholm, slip::Zivi, slip::Fauske,
              slip::Simpson, slip::ChisholmQuarter, slip::Thom, slip::LockhartMartinelli,
              slip::Smith, slip::Armand, slip::Premoli, slip::DriftFlux, slip::RouhaniAxelsson,
              slip::WoldesemayatGhajar, slip::BeggsBrill, slip::TaitelDukler, slip::Recommended,
              slip::Developing>;

/// `slip_ratio` for any closure, compiled once.
template <class T>
[[gnu::noinline, gnu::flatten]] T any_slip_ratio(const Choice& closure, Mixture<T> mixture) {
  T ratio{};
  SlipModels::visit<T>(closure,
                       [&](auto model) { ratio = model.ratio(mixture, closure.constants); });
  return ratio;
}

/// The gas velocity over the liquid velocity.
///
/// Several fits hold some liquid in dry gas, or some gas in plain liquid, which takes an infinite
/// or a zero slip. Bounding the ratio, far outside anything measured, makes the void go to 0 and
/// to 1.
template <class T>
T slip_ratio(const Choice& closure, const Mixture<T>& mixture) {
  // A formula that is `brief` costs less than the call that would hand it a whole mixture.
  T ratio;
  bool is_brief = false;
  SlipModels::visit<T>(closure, [&]<class M>(M model) {
    if constexpr (requires { M::brief; }) {
      ratio = model.ratio(mixture, closure.constants);
      is_brief = true;
    }
  });
  if (!is_brief) ratio = any_slip_ratio(closure, mixture);
  return between(ratio, 1e-3, 1e6);
}

}  // namespace dptrain
