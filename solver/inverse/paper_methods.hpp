#pragma once  // Released: add to it, but remove and reshape nothing.

// The papers' own ways from readings to flows, in place of inverting the forward model.

#include "closure/meters/paper_methods.hpp"
#include "solver/uncertainty/estimate.hpp"

namespace dptrain {

Method method_named(std::string_view name);

/// Whether a method is the model inversion with one correlation on the meter.
constexpr bool is_correlation(Method method) {
  return method == Method::pan_quality || method == Method::loss_ratio;
}
constexpr bool needs_fluctuation(Method method) {
  return method == Method::fluctuation_level || method == Method::fluctuation_vertical;
}

/// The case with the correlation of such a method on its first Venturi or orifice.
Case with_method_correlation(Case c, Method method);

std::unique_ptr<Estimator> make_method(const Case& c, Method method,
                                       const std::vector<Parameter>& settings, Engine engine);

/// What a user of this method on this case should know.
std::vector<std::string> method_warnings(const Case& c, Method method);

/// For each row, the errors of a method's regressions at the true flow, which `rows.settings` give.
/// The method is not a correlation.
Frame method_errors(const Case& c, Method method, const Observations& rows);

}  // namespace dptrain
