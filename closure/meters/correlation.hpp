#pragma once  // Released: add to it, but remove and reshape nothing.

#include "closure/meters/cone.hpp"
#include "closure/meters/mixer.hpp"
#include "closure/meters/orifice.hpp"
#include "closure/meters/wet_gas.hpp"

namespace dptrain {

using CorrelationModels = ModelList<
    correlation::HomogeneousOrifice, correlation::ChisholmOrifice, correlation::ZhangOrifice,
    correlation::SimpsonOrifice, correlation::Morris, correlation::Watson,
    correlation::CollinsGacesa, correlation::James, correlation::Saadawi, correlation::IsoOrifice,
    correlation::HomogeneousVenturi, correlation::Murdock, correlation::ModifiedMurdock,
    correlation::ChisholmVenturi, correlation::SmithLeang, correlation::DeLeeuw,
    correlation::StevenVenturi, correlation::ZhangSlug, correlation::ZhangWavy,
    correlation::ZhangAnnular, correlation::Pan, correlation::PanQuality, correlation::IsoVenturi,
    correlation::HeBai, correlation::StevenCone, correlation::DeLeeuwCone, correlation::IsoCone,
    correlation::MixerUpstream, correlation::MixerDownstream, correlation::MixerPolynomial>;

/// What a correlation says, in terms that all of them share.
template <class T>
struct MeterResponse {
  T k_l{};        ///< The mass flow over the liquid flow that would give the same differential.
  T discharge{};  ///< Replaces the meter's own coefficient, if `has_discharge`.
  T extra_loss = 0.0;  ///< Adds to the ratio of permanent loss to differential.
  bool has_discharge = false;
  bool expands = false;       ///< The meter's expansibility applies.
  bool gas_reynolds = false;  ///< An orifice's coefficient is taken for the gas alone.

  [[nodiscard]] T over_reading(const MeterFlow<T>& flow) const {
    return sqrt(flow.density_ratio) / (flow.gas_share() * k_l);
  }
};

template <class T>
MeterResponse<T> meter_response(const Choice& choice, const MeterFlow<T>& flow) {
  MeterResponse<T> response;
  const Constants& c = choice.constants;
  CorrelationModels::visit<T>(choice, [&]<class M>(M model) {
    if constexpr (requires { model.k_l(flow, c); }) {
      response.k_l = model.k_l(flow, c);
    } else if constexpr (requires { model.multiplier(flow, c); }) {
      response.k_l = 1.0 / sqrt(model.multiplier(flow, c));
    } else {
      response.k_l = sqrt(flow.density_ratio) / (flow.gas_share() * model.over_reading(flow, c));
      response.expands = !requires { M::includes_expansibility; };
    }
    if constexpr (requires { model.discharge(flow, c); }) {
      response.discharge = model.discharge(flow, c);
      response.has_discharge = true;
    }
    if constexpr (requires { model.extra_loss(flow, c); })
      response.extra_loss = model.extra_loss(flow, c);
    response.gas_reynolds = requires { M::gas_reynolds; };
  });
  return response;
}

}  // namespace dptrain
