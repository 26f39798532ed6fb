#pragma once

#include "closure/recommended.hpp"
#include "closure/slip/algebraic.hpp"
#include "closure/slip/flowing.hpp"

namespace dptrain {

using SlipModels =
    ModelList<slip::Homogeneous, slip::Fixed, slip::Chisholm, slip::Zivi, slip::Fauske,
              slip::Simpson, slip::ChisholmQuarter, slip::Thom, slip::LockhartMartinelli,
              slip::Smith, slip::Armand, slip::Premoli, slip::DriftFlux, slip::RouhaniAxelsson,
              slip::WoldesemayatGhajar, slip::BeggsBrill, slip::TaitelDukler, slip::Recommended>;

/// The gas velocity over the liquid velocity.
///
/// Several fits hold some liquid in dry gas, or some gas in plain liquid, which takes an infinite
/// or a zero slip. Bounding the ratio, far outside anything measured, makes the void go to 0 and
/// to 1.
template <class T>
T slip_ratio(const Choice& closure, const Mixture<T>& mixture) {
  T ratio{};
  SlipModels::visit<T>(closure,
                       [&](auto model) { ratio = model.ratio(mixture, closure.constants); });
  return between(ratio, 1e-3, 1e6);
}

}  // namespace dptrain
