#pragma once  // Released: add to it, but remove and reshape nothing.

// Every model that the program knows, and the check of a model against its range.

#include <string>
#include <vector>

#include "closure/meters/meter_flow.hpp"
#include "closure/mixture.hpp"

namespace dptrain {

const std::vector<Model>& catalogue();

std::string_view name_of(Kind kind);
std::string_view name_of(Meter meter);

/// The names of the models of one kind, for one sort of meter if they are correlations.
std::vector<std::string> model_names(Kind kind, Meter meter = Meter::none);

/// A model with its published constants. Given a meter, "chisholm" finds "chisholm_orifice" and its
/// like. An unknown name is an error at `place`.
Choice choose(Kind kind, std::string_view name, const std::string& place = {},
              Meter meter = Meter::none);

/// The model called "KIND.NAME", or the first of any kind called "NAME".
const Model& find_model(std::string_view name);

/// The index of a model's constant; an unknown name is an error at `place`.
std::size_t constant_index(const Model& model, std::string_view name, const std::string& place);

/// The quantities that models take as inputs and state their ranges in.
const Keys& quantity_keys();
Values quantities_of(const Mixture<double>& mixture);
Values quantities_of(const MeterFlow<double>& flow);

/// A quantity outside a model's range.
struct Excursion {
  std::string subject;  ///< The same for every excursion of this quantity from this model's range.
  std::string message;
};

/// The limits of `validity` that `quantities` break. A quantity that is absent breaks none.
std::vector<Excursion> excursions(std::string_view owner, const std::vector<Validity>& validity,
                                  const Values& quantities);
std::vector<Excursion> excursions(const Model& model, const Values& quantities);

/// Those of a model's `results`, named as `evaluate_model` names them, that nothing real can have.
/// A fit can give these inside its stated range too: at a pole, or with a user's constants.
std::vector<Excursion> impossibilities(const Model& model, const Values& results);
/// The same for all that a correlation gives, with the tighter bounds that this flow allows.
std::vector<Excursion> impossibilities(const Choice& correlation, const MeterFlow<double>& flow);

/// A range in words, such as "0.5 to 2" or "at least 0.05 m".
std::string describe_range(const Validity& validity);
/// Likewise, as in "0 Pa to 4e+06 Pa where temperature is below 230 K".
std::string describe_proviso(const Proviso& proviso);

}  // namespace dptrain
