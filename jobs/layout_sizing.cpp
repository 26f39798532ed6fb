#include "jobs/layout_sizing.hpp"

#include <algorithm>

#include "solver/design/part_search.hpp"

namespace dptrain {
namespace {

constexpr std::ptrdiff_t lines_tried = 6;

}  // namespace

std::optional<SizedLayout> size_layout(const Layout& layout, const DesignBasis& basis,
                                       const Execution& execution) {
  const auto case_in = [&](const LineSize& line) {
    return read_case({layout_case(layout, basis, line.bore, Parts::standard), "the duty"});
  };
  std::vector<LineSize> lines = basis.line ? std::vector{*basis.line} : usual_lines();
  if (!basis.line) {
    const auto first = std::ranges::partition_point(lines, [&](const LineSize& line) {
      // The most open design is made of the lists' ends.
      Case c = case_in(line).value;
      for (Axis& list : c.sizing.vary) list = {list.name, list.range, 2};
      return allowed_parts(c, execution.engine).empty();
    });
    lines = {first, first + std::min(lines_tried, lines.end() - first)};
  }
  std::vector<Case> options;
  options.reserve(lines.size());
  for (const LineSize& line : lines) options.push_back(case_in(line).value);
  std::optional<ChosenParts> chosen = choose_parts(options, execution);
  if (!chosen) return std::nullopt;
  const LineSize& line = lines[chosen->option];
  Document document = case_in(line).document;
  // Each part is written as its list has it.
  const Json lists = document.json["sizing"]["vary"];
  std::size_t k = 0;
  for (const auto& item : lists.items()) {
    const std::vector<double>& listed = chosen->meter.sizing.vary[k].listed;
    const auto place = std::ranges::find(listed, chosen->values[k++]) - listed.begin();
    set_value(document, item.key(), item.value()["values"][place]);
  }
  write_transmitters(chosen->meter, document.json);
  return SizedLayout{line, std::move(document.json), std::move(chosen->meter),
                     chosen->designs_tried};
}

void add_other_meter(const Layout& layout, const DesignBasis& basis, const std::string& words,
                     const Execution& execution, std::vector<Remedy>& remedies) {
  if (std::optional<SizedLayout> sized = size_layout(layout, basis, execution))
    remedies.push_back({Remedy::Kind::hardware, std::move(sized->meter), {}, words});
}

}  // namespace dptrain
