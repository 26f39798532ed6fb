#pragma once  // Released: add to it, but remove and reshape nothing.

#include <string>
#include <vector>

#include "closure/model.hpp"

namespace dptrain {

struct Evaluation {
  struct Output {
    std::string name;
    double value = 0;
    Dimension dimension = Dimension::none;
  };
  std::vector<Output> outputs;
  std::vector<std::string> warnings;
};

/// Evaluates one model outside a train. `inputs` holds quantities from `quantity_keys()` and any of
/// the model's constants. A missing or contradictory input is an error that names it.
Evaluation evaluate_model(const Model& model, Values inputs);

}  // namespace dptrain
