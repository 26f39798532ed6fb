#pragma once  // Released: add to it, but remove and reshape nothing.

// Gathers warnings from many points without repeating any.

#include "closure/catalogue.hpp"

namespace dptrain {

/// Warnings in the order they came, with only the first on each subject.
class WarningList {
 public:
  void add(const Excursion& warning);
  void add(const std::vector<Excursion>& warnings, const std::string& place = {});
  /// Takes the place of a lighter warning on the same subject.
  void add_weighted(const Excursion& warning, double weight);
  void merge(const WarningList& other);
  [[nodiscard]] const std::vector<Excursion>& items() const { return items_; }
  [[nodiscard]] std::vector<std::string> messages() const;

 private:
  std::vector<Excursion> items_;
  Values weights_;  // by subject
};

}  // namespace dptrain
