#include "jobs/plot/sources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "closure/catalogue.hpp"
#include "output/figures/overlay.hpp"

namespace dptrain {
namespace {

/// One alternative of an overlay.
struct CaseChange {
  std::string name;
  std::vector<std::string> settings;
};

CaseFile changed_case(Document document, const std::vector<std::string>& settings) {
  apply_settings(document, settings);
  return read_case(std::move(document));
}

PlotSource source_of(const PlotInput& input, const PlotRequest& request) {
  const auto& [path, loaded] = input;
  if (loaded) return {path, changed_case(loaded->document, request.settings)};
  const std::string extension = Destination{path}.extension();
  if (extension == ".csv" || extension == ".tsv" || extension == ".xlsx" ||
      same_name(request.kind, "series"))
    return {path};
  if (!is_hdf5(path)) return {path, load_case(path, request.settings)};
  const ResultFile stored = read_result(path, 2);
  return {path, changed_case(parse_document(stored.resolved_case, path), request.settings),
          stored.type == "map" && request.settings.empty()};
}

/// By their cases' names if those tell them apart, and else by their files'.
void name_sources(std::vector<PlotSource>& sources) {
  const std::array<std::function<std::string(const PlotSource&)>, 4> ways{
      [](const PlotSource& s) { return s.file ? s.file->value.name : ""; },
      [](const PlotSource& s) { return std::filesystem::path(s.path).stem().string(); },
      [](const PlotSource& s) { return s.path; },
      [&](const PlotSource& s) { return fmt::format("case {}", &s - sources.data() + 1); }};
  for (const auto& name_of : ways) {
    for (PlotSource& source : sources) source.name = as_utf8(name_of(source));
    if (std::ranges::all_of(sources, [&](const PlotSource& s) {
          return !s.name.empty() && std::ranges::count(sources, s.name, &PlotSource::name) == 1;
        }))
      return;
  }
}

constexpr std::array overlaid_kinds{Kind::slip, Kind::friction,    Kind::wall,        Kind::thermal,
                                    Kind::jet,  Kind::correlation, Kind::phase_change};

/// What puts the model of this kind and name into the case; nothing if there is none that fits it.
std::vector<std::string> settings_for(const Case& c, Kind kind, const std::string& name) {
  const auto fits = [&](Meter meter) {
    try {
      choose(kind, name, "", meter);
      return true;
    } catch (const InputError&) {
      return false;
    }
  };
  std::vector<std::string> settings;
  if (kind != Kind::correlation && fits(Meter::none))
    settings.push_back(fmt::format("model.{}={}", name_of(kind), name));
  for (const ElementSpec& element : c.train) {
    if (kind == Kind::correlation && element.type->meter != Meter::none &&
        fits(element.type->meter))
      settings.push_back(fmt::format("{}.correlation={}", element.name, name));
  }
  return settings;
}

/// Several kinds have a model called homogeneous or chisholm. `usual` is tried first.
std::vector<std::string> model_settings(const Case& c, const std::string& name, Kind usual) {
  if (same_name(name, "case")) return {};
  if (same_name(name, "recommended")) return {"model=recommended"};
  std::vector<std::string> settings = settings_for(c, usual, name);
  std::vector<std::string> known{"case", "recommended"};
  for (const Kind kind : overlaid_kinds) {
    const std::string prefix = fmt::format("{}.", name_of(kind));
    if (settings.empty())
      settings = settings_for(c, kind,
                              folded(name).starts_with(prefix) ? name.substr(prefix.size()) : name);
    std::ranges::copy_if(model_names(kind), std::back_inserter(known),
                         [&](const std::string& other) { return !same_name(other, name); });
  }
  if (settings.empty())
    throw InputError(
        "--models",
        fmt::format("{} is no closure, nor a correlation for an element of this train; {}",
                    quote(name), suggestion(name, known)));
  return settings;
}

std::vector<CaseChange> model_changes(const Case& c, const std::vector<std::string>& models) {
  const auto* const common = std::ranges::find_if(overlaid_kinds, [&](Kind kind) {
    return std::ranges::none_of(
        models, [&](const std::string& name) { return settings_for(c, kind, name).empty(); });
  });
  std::vector<CaseChange> changes;
  for (const std::string& model : models) {
    CaseChange& change = changes.emplace_back(CaseChange{model, {}});
    for (const std::string& name : model.empty() ? std::vector{model} : split(model, '+'))
      std::ranges::move(
          model_settings(c, name, common == overlaid_kinds.end() ? Kind::slip : *common),
          std::back_inserter(change.settings));
  }
  return changes;
}

/// "NAME=A,B", where a comma inside brackets is part of a value.
std::vector<CaseChange> value_changes(const Case& c, const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0)
    throw InputError("--vary", fmt::format("{} must read NAME=VALUE,VALUE…", quote(text)));
  const std::string name(trimmed(std::string_view(text).substr(0, equals)));
  std::vector<std::string> values(1);
  int depth = 0;
  for (const char next : text.substr(equals + 1)) {
    depth += (next == '[' || next == '{' ? 1 : 0) - (next == ']' || next == '}' ? 1 : 0);
    if (next == ',' && depth == 0) {
      values.emplace_back();
    } else {
      values.back() += next;
    }
  }
  std::vector<CaseChange> changes;
  // A bare number is in SI, whatever the case is written in, so the key says so.
  const std::optional<Parameter> parameter = Parameter::find(c, name);
  const Dimension dimension = parameter ? parameter->key().dimension : Dimension::none;
  for (const std::string& value : with_shared_unit(values)) {
    const bool needs_unit = dimension != Dimension::none && !std::isnan(parse_number(value));
    changes.push_back(
        {as_utf8(needs_unit ? fmt::format("{} = {} {}", name, value, base_unit(dimension))
                            : fmt::format("{} = {}", name, value)),
         {fmt::format("{}={}", name, value)}});
  }
  return changes;
}

void check_overlay_count(std::size_t count, const char* flag) {
  if (count > most_overlays)
    throw InputError(flag,
                     fmt::format("a figure can tell at most {} overlays apart", most_overlays));
}

std::vector<PlotSource> with_changes(
    const std::vector<PlotSource>& sources, const char* flag,
    const std::function<std::vector<CaseChange>(const Case&)>& changes_for) {
  std::vector<PlotSource> changed;
  for (const PlotSource& source : sources) {
    if (!source.file) throw InputError(flag, "needs a case, and the input is a table");
    const CaseFile& file = *source.file;
    for (const auto& [name, settings] : changes_for(file.value)) {
      check_overlay_count(changed.size() + 1, flag);
      try {
        changed.push_back({source.path, changed_case(file.document, settings), false,
                           source.name.empty() ? name : fmt::format("{}, {}", source.name, name)});
      } catch (const InputError& error) {
        std::vector<Problem> problems = error.problems();
        for (auto& [place, message] : problems) {
          if (place != "--set") message = fmt::format("{}: {}", place, message);
          place = fmt::format("{} {}", flag, quote(name));
        }
        throw InputError(problems);
      }
    }
  }
  return changed;
}

}  // namespace

std::vector<std::string> with_shared_unit(std::vector<std::string> quantities) {
  for (std::string& text : quantities) text = std::string(trimmed(text));
  if (quantities.empty()) return quantities;
  const auto [last, unit] = split_quantity(quantities.back());
  const auto others = std::span(quantities).first(quantities.size() - 1);
  const auto is_bare = [](const std::string& text) { return !std::isnan(parse_number(text)); };
  if (std::isnan(last) || unit.empty() || !std::ranges::all_of(others, is_bare)) return quantities;
  const std::string symbol(unit);
  quantities.back() = std::string(trimmed(
      std::string_view(quantities.back()).substr(0, quantities.back().size() - symbol.size())));
  for (std::string& text : quantities) text += " " + symbol;
  return quantities;
}

std::vector<PlotSource> sources_of(const PlotRequest& request, bool overlays_models) {
  check_overlay_count(1 + request.others.size(), "INPUT");
  std::vector<PlotSource> sources{source_of({request.input, request.loaded}, request)};
  for (const PlotInput& input : request.others) sources.push_back(source_of(input, request));
  if (sources.size() > 1) name_sources(sources);
  if (overlays_models && !request.models.empty())
    sources = with_changes(sources, "--models",
                           [&](const Case& c) { return model_changes(c, request.models); });
  for (const std::string& text : request.vary)
    sources =
        with_changes(sources, "--vary", [&](const Case& c) { return value_changes(c, text); });
  if (!request.names.empty() && (request.names.size() != sources.size() || sources.size() == 1))
    throw InputError(
        "--names", sources.size() == 1
                       ? "needs an overlay: several inputs, --models or --vary"
                       : fmt::format("needs one name for each of the {} overlays", sources.size()));
  for (std::size_t k = 0; k < request.names.size(); ++k)
    sources[k].name = as_utf8(request.names[k]);
  for (const PlotSource& source : sources) {
    if (sources.size() > 1 &&
        (source.name.empty() || std::ranges::count(sources, source.name, &PlotSource::name) > 1))
      throw InputError(
          request.names.empty() ? "" : "--names",
          fmt::format("each overlay needs a name of its own, and {} is none", quote(source.name)));
  }
  return sources;
}

}  // namespace dptrain
