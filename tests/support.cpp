#include "support.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "cli/cli.hpp"
#include "closure/catalogue.hpp"
#include "solver/run/run.hpp"

namespace dptrain::test {
namespace {

#ifdef DPTRAIN_SANITIZED
constexpr bool has_sanitizers = true;
#else
constexpr bool has_sanitizers = false;
#endif

bool is_thorough() { return std::getenv("DPTRAIN_THOROUGH") != nullptr; }

/// `bore` becomes that of the element's outlet.
Json random_element(Random& random, double& bore) {
  const ElementType type = random.pick(element_types());
  Json e{{"type", type.name}, {"diameter", bore}};
  const auto change_bore = [&](double low, double high) {
    e.erase("diameter");
    e["inlet_diameter"] = bore;
    e["outlet_diameter"] = bore *= random.between(low, high);
  };
  if (type.name == "pipe")
    e.update(
        {{"length", bore * random.scale(1, 500)}, {"roughness", bore * random.scale(1e-6, 0.01)}});
  if (type.name == "nozzle") e["length"] = bore * random.scale(0.5, 10);
  if (type.name == "nozzle") change_bore(0.5, 1.6);
  if (type.name == "expansion") change_bore(1.05, 1.6);
  if (type.name == "contraction") change_bore(0.5, 0.95);
  if (type.name == "valve" || type.name == "fitting")
    e["loss_coefficient"] = random.scale(0.1, 100);
  if (type.name == "valve" && random.chance(0.5)) e["recovery_factor"] = random.between(0.5, 1);
  if (type.name == "static_mixer")
    e.update({{"crimps", std::round(random.between(1, 4))}, {"pitch", 2 * bore}});
  if (type.name == "static_mixer" && random.chance(0.5)) e["area_ratio"] = random.between(0.3, 0.9);
  if (type.name == "static_mixer" && !e.contains("area_ratio"))
    e["calibration"] = {{"slope", circle_area(bore) * random.between(0.2, 1)}};
  if (type.name == "venturi") e["throat_diameter"] = bore * random.between(0.3, 0.8);
  if (type.name == "v_cone") e["beta"] = random.between(0.4, 0.8);
  if (type.name == "orifice") e["bore"] = bore * random.between(0.2, 0.75);
  if (find_named(type.keys, "inclination") != nullptr && random.chance(0.4))
    e["inclination"] = fmt::format("{} deg", random.between(-90, 90));
  if (type.meter != Meter::none && !e.contains("area_ratio") && random.chance(0.25))
    e["correlation"] = random.pick(model_names(Kind::correlation, type.meter));
  return e;
}

}  // namespace

Case example(const std::string& name, const std::vector<std::string>& settings) {
  return load_case("example:" + name, settings).value;
}

Case parse_case(const std::string& text, const std::vector<std::string>& settings) {
  Document document = parse_document(text, "case.json");
  apply_settings(document, settings);
  return read_case(std::move(document)).value;
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

const std::vector<std::string>& texts_of(const Frame& frame, std::string_view name) {
  return require_named(frame, name, "", "column").texts;
}

Frame readings_of(const Case& c) {
  Frame row;
  for (const auto& [name, value] : run(c, {.limit = false}).sensors)
    row.push_back({.name = name, .numbers = {value}});
  return row;
}

std::size_t sample_size(std::size_t quick, std::size_t thorough) {
  return is_thorough() ? thorough : quick;
}

std::size_t unless_sanitized(std::size_t usual, std::size_t few) {
  return has_sanitizers ? few : usual;
}

void record(const std::string& name, double value) {
  if (is_thorough()) fmt::print("measured: {} = {:.4g}\n", name, value);
}

Case random_case(Random& random) {
  double bore = random.scale(0.004, 0.15);
  const double pressure = random.scale(1e5, 5e6);
  const double gas_fraction = random.chance(0.15)
                                  ? random.pick(std::array{0.0, 1e-9, 1 - 1e-9, 1.0})
                                  : random.between(0, 1);
  const double flow = circle_area(bore) *
                      sqrt(pressure * blend(gas_fraction, 1000, 1e-5 * pressure)) *
                      (random.chance(0.02) ? 0 : random.scale(1e-3, 0.7));
  Json json{{"fluids",
             {{"gas", random.pick(std::array{"air", "methane", "nitrogen"})},
              {"liquid", random.chance(0.7) ? Json("water") : Json{{"api_gravity", 35}}}}},
            {"inlet",
             {{"pressure", pressure},
              {"temperature", random.between(290, 350)},
              {"mass_flow", flow},
              {"gas_fraction", gas_fraction}}}};
  for (const Kind kind : {Kind::slip, Kind::friction, Kind::wall, Kind::thermal})
    json["model"][std::string(name_of(kind))] = random.pick(model_names(kind));
  const int count = random.pick(std::array{1, 2, 3, 4});
  for (int i = 0; i < count; ++i) {
    const std::string name = fmt::format("e{}", i);
    json["train"].emplace_back(random_element(random, bore))["name"] = name;
    const bool has_throat =
        find_named(element_types(), json["train"].back()["type"].get<std::string>())->meter !=
            Meter::none &&
        !json["train"].back().contains("loss_coefficient") &&
        !json["train"].back().contains("crimps");
    json["sensors"].push_back({{"name", "dp" + name},
                               {"from", name + ".inlet"},
                               {"to", name + (has_throat ? ".throat" : ".outlet")}});
  }
  Case c = read_case({json, "random"}).value;
  c.name = json.dump();
  return c;
}

Folder::Folder()
    : path_(std::filesystem::temp_directory_path() /
            fmt::format("dptrain-test-{:x}", std::random_device()())) {
  std::filesystem::create_directory(path_);
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, const std::string& contents) const {
  std::ofstream(*this / name, std::ios::binary) << contents;
  return *this / name;
}

std::size_t Folder::file_count() const {
  return static_cast<std::size_t>(std::distance(std::filesystem::directory_iterator(path_), {}));
}

std::string read_file(const std::string& path) {
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return contents.str();
}

std::string shared_path(const std::string& relative) {
  const std::string path = source_path("../shared/" + relative);
  return std::filesystem::exists(path) ? path : "";
}

Outcome command(const std::vector<std::string>& arguments) {
  std::ostringstream out;
  std::ostringstream err;
  const int code = cli::run(arguments, {out, err});
  return {code, out.str(), err.str()};
}

}  // namespace dptrain::test
