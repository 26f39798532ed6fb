#include "output/figures/key.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>

namespace dptrain::layout {
namespace {

/// "0, 0.1 … 0.8" if they are evenly spaced, and else all of them.
std::string levels_text(std::vector<std::string> levels) {
  const auto value = [](const std::string& text) { return std::strtod(text.c_str(), nullptr); };
  std::ranges::stable_sort(levels, {}, value);
  const auto step = [&](std::size_t i) { return value(levels[i + 1]) - value(levels[i]); };
  bool is_even = levels.size() > 4;
  for (std::size_t i = 1; is_even && i + 1 < levels.size(); ++i)
    is_even = abs(step(i) - step(0)) < 1e-6 * step(0);
  return is_even ? fmt::format("{}, {} … {}", levels[0], levels[1], levels.back())
                 : fmt::format("{}", fmt::join(levels, ", "));
}

bool is_within_limits(const Panel& panel, const Series& series) {
  const auto reaches = [](const std::vector<double>& values, Interval limits) {
    const Interval span = span_of(values);
    return span.low <= limits.high && span.high >= limits.low;
  };
  return reaches(series.x, panel.x.range) && reaches(series.y, panel.y.range);
}

/// Whether a value is beyond the limits of the panel's colour scale.
bool is_clipped(const Panel& panel) {
  const auto exceeds = [](const std::vector<double>& values, const FigureAxis& scale) {
    const Interval span = span_of(values);
    return span.low < scale.range.low || span.high > scale.range.high;
  };
  if (panel.shading) return exceeds(panel.shading->values, panel.shading->scale);
  return std::ranges::any_of(panel.series, [&](const Series& series) {
    return panel.colour && exceeds(series.values, *panel.colour);
  });
}

std::string entry_text(const Figure& figure, const std::string& legend,
                       const std::vector<Label>& placed) {
  std::vector<std::string> levels;
  bool is_whole = true;
  for (const Panel& panel : figure.panels) {
    for (const Series& series : panel.series) {
      if (series.legend != legend || series.label.empty() || series.site != LabelSite::end ||
          std::ranges::count(levels, series.label) > 0 || !is_within_limits(panel, series))
        continue;
      levels.push_back(series.label);
      is_whole = is_whole && std::ranges::any_of(placed, [&](const Label& label) {
                   return label.series->legend == legend && label.series->label == series.label;
                 });
    }
  }
  return is_whole ? legend : fmt::format("{}: {}", legend, levels_text(levels));
}

}  // namespace

std::vector<KeyEntry> key_of(const Figure& figure, const std::vector<Label>& placed,
                             const Numbering& numbering) {
  if (!figure.has_key) return {};
  std::vector<KeyEntry> overlays;
  std::vector<KeyEntry> legends;
  std::vector<KeyEntry> notes;
  const auto add = [](std::vector<KeyEntry>& entries, const KeyEntry& entry) {
    if (!entry.text.empty() && std::ranges::count(entries, entry.text, &KeyEntry::text) == 0)
      entries.push_back(entry);
  };
  for (const Panel& panel : figure.panels) {
    for (const Series& series : panel.series) {
      const LegendMark own{{}, series.stroke, series.ink, series.variant};
      add(overlays, {series.overlay, LegendMark{{}, Stroke::line, series.ink, series.variant}});
      // In an overlay the colour and the dashes name the case, and only the weight the family.
      const bool is_shared = !series.overlay.empty() && series.stroke != Stroke::area;
      if (!series.legend.empty()) add(legends, {.text = series.note, .starts_line = true});
      add(legends,
          {series.legend, is_shared ? LegendMark{{}, series.stroke} : own, series.is_italic});
      if (series.legend.empty()) add(notes, {series.note});
      if (!series.x_error.empty() || !series.y_error.empty()) add(notes, {"error bars: 95 %"});
    }
    if (const auto& shading = panel.shading;
        shading && std::ranges::any_of(shading->values, [](double v) { return std::isnan(v); }))
      add(notes, {"hatched: choked, or no answer"});
    if (is_clipped(panel)) add(notes, {"colours are clipped to the scale"});
    for (const std::string& note : panel.notes) add(notes, {note});
  }
  for (KeyEntry& entry : legends) entry.text = entry_text(figure, entry.text, placed);
  for (std::size_t i = 0; i < numbering.size(); ++i)
    notes.push_back({fmt::format("{} {}", i + 1, numbering[i]->label)});
  overlays.insert(overlays.end(), legends.begin(), legends.end());
  overlays.insert(overlays.end(), notes.begin(), notes.end());
  return overlays;
}

}  // namespace dptrain::layout
