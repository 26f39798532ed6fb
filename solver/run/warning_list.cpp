#include "solver/run/warning_list.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dptrain {

void WarningList::add(const Excursion& warning) {
  if (std::ranges::find(items_, warning.subject, &Excursion::subject) == items_.end())
    items_.push_back(warning);
}

void WarningList::add(const std::vector<Excursion>& warnings, const std::string& place) {
  for (const auto& [subject, message] : warnings)
    add({subject, place.empty() ? message : fmt::format("{}: {}", place, message)});
}

void WarningList::add_weighted(const Excursion& warning, double weight) {
  add(warning);
  if (!(weight > value_or(weights_, warning.subject, 0))) return;
  weights_[warning.subject] = weight;
  *std::ranges::find(items_, warning.subject, &Excursion::subject) = warning;
}

void WarningList::merge(const WarningList& other) {
  for (const Excursion& warning : other.items_)
    add_weighted(warning, value_or(other.weights_, warning.subject, 0));
}

std::vector<std::string> WarningList::messages() const {
  std::vector<std::string> messages(items_.size());
  std::ranges::transform(items_, messages.begin(), &Excursion::message);
  return messages;
}

}  // namespace dptrain
