#pragma once

#include "closure/catalogue.hpp"
#include "solver/flow/march.hpp"

namespace dptrain {

/// Warnings in the order they came, with only the first on each subject.
class WarningList {
 public:
  void add(const Excursion& warning);
  void add(const std::vector<Excursion>& warnings, const std::string& place = {});
  [[nodiscard]] const std::vector<Excursion>& items() const { return items_; }
  [[nodiscard]] std::vector<std::string> messages() const;

 private:
  std::vector<Excursion> items_;
};

/// Every use of a model outside its range, and every reading beyond a sensor's, in this march.
std::vector<Excursion> warnings_of(const Case& c, const Rig& rig, const March& march);

}  // namespace dptrain
