#include "output/figures/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "base/error.hpp"

namespace dptrain {
namespace {

struct FormulaSymbol {
  std::string_view name;
  std::string_view text;
};

constexpr auto formula_symbols = std::to_array<FormulaSymbol>(
    {{"alpha", "α"},      {"beta", "β"},     {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ϵ"},
     {"varepsilon", "ε"}, {"zeta", "ζ"},     {"eta", "η"},   {"theta", "θ"}, {"kappa", "κ"},
     {"lambda", "λ"},     {"mu", "μ"},       {"nu", "ν"},    {"xi", "ξ"},    {"pi", "π"},
     {"rho", "ρ"},        {"sigma", "σ"},    {"tau", "τ"},   {"phi", "ϕ"},   {"varphi", "φ"},
     {"chi", "χ"},        {"psi", "ψ"},      {"omega", "ω"}, {"Gamma", "Γ"}, {"Delta", "Δ"},
     {"Theta", "Θ"},      {"Lambda", "Λ"},   {"Pi", "Π"},    {"Sigma", "Σ"}, {"Phi", "Φ"},
     {"Psi", "Ψ"},        {"Omega", "Ω"},    {"ell", "ℓ"},   {"infty", "∞"}, {"partial", "∂"},
     {"circ", "∘"},       {"times", " × "},  {"cdot", "·"},  {"pm", "±"},    {"leq", " ≤ "},
     {"geq", " ≥ "},      {"approx", " ≈ "}, {"%", "%"},     {"_", "_"},     {"$", "$"},
     {" ", " "},          {",", "\u2009"}});

/// Accents, with the combining character of each.
constexpr std::array<FormulaSymbol, 3> formula_accents{
    {{"dot", "\u0307"}, {"bar", "\u0304"}, {"hat", "\u0302"}}};

class FormulaReader {
 public:
  FormulaReader(std::string_view label, std::string place)
      : rest_(label), place_(std::move(place)) {}

  std::vector<TextRun> read() {
    while (!rest_.empty()) {
      if (skip("\\$")) {
        add("$", {});
      } else if (skip("$")) {
        read_until("$", {"", 0, true});
      } else {
        add(character(), {});
      }
    }
    return runs_;
  }

 private:
  static constexpr int deepest = 20;

  [[noreturn]] void refuse(const std::string& reason) const { throw InputError(place_, reason); }

  bool skip(std::string_view start) {
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view character() {
    std::size_t length = 1;
    while (length < rest_.size() && (rest_[length] & 0xC0) == 0x80) ++length;
    return take(length);
  }

  void add(std::string_view text, TextRun style) {
    // As in TeX, digits, signs and Greek capitals stay upright.
    const bool is_letter = text.size() == 1 ? std::isalpha(static_cast<unsigned char>(text[0])) != 0
                                            : text >= "α" && text <= "ϵ";
    style.is_italic = style.is_italic && is_letter;
    if (runs_.empty() || runs_.back().level != style.level ||
        runs_.back().is_italic != style.is_italic)
      runs_.push_back(style);
    runs_.back().text += text;
  }

  void read_until(std::string_view end, const TextRun& style) {
    if (++depth_ > deepest) refuse("has too many braces");
    while (!skip(end)) {
      if (rest_.empty() || rest_.starts_with('$'))
        refuse(fmt::format(R"(a closing {} is missing; write \$ for a plain dollar)", end));
      if (!skip(" ")) read_item(style);
    }
    --depth_;
  }

  /// What a subscript or a command acts on.
  void read_argument(const TextRun& style) {
    while (skip(" ")) {
    }
    if (rest_.find_first_of("$_^}") == 0 || rest_.empty() || ++depth_ > deepest)
      refuse("something must follow each _, ^ and command");
    read_item(style);
    --depth_;
  }

  void read_item(TextRun style) {
    if (skip("{")) return read_until("}", style);
    if (skip("\\")) return read_command(style);
    const std::string_view sign = character();
    if (sign == "}") refuse("a } has no { before it");
    if (sign == "_" || sign == "^") {
      if (style.level != 0) refuse("a subscript or a superscript cannot have one of its own");
      style.level = sign == "_" ? -1 : 1;
      return read_argument(style);
    }
    const bool is_spaced = style.level == 0 && sign.find_first_of("=+-<>") == 0;
    add(fmt::format("{0}{1}{0}", is_spaced ? " " : "", sign == "-" ? "−" : sign), style);
  }

  void read_command(TextRun style) {
    const auto* const end = std::ranges::find_if(
        rest_, [](char c) { return std::isalpha(static_cast<unsigned char>(c)) == 0; });
    const std::string_view name =
        end == rest_.begin() ? character() : take(static_cast<std::size_t>(end - rest_.begin()));
    if (name == "mathrm") {
      style.is_italic = false;
      return read_argument(style);
    }
    if (const auto* accent = std::ranges::find(formula_accents, name, &FormulaSymbol::name);
        accent != formula_accents.end()) {
      read_argument(style);
      if (!runs_.empty()) runs_.back().text += accent->text;
      return;
    }
    const auto* symbol = std::ranges::find(formula_symbols, name, &FormulaSymbol::name);
    if (symbol == formula_symbols.end())
      refuse(fmt::format(
          R"(\{} is not known; use \mathrm, \dot, \bar, \hat or a Greek letter, or type the character itself)",
          name));
    add(symbol->text, style);
  }

  std::string_view rest_;
  std::string place_;
  std::vector<TextRun> runs_;
  int depth_ = 0;
};

}  // namespace

std::vector<TextRun> parse_formula(std::string_view label, const std::string& place) {
  return FormulaReader(label, place).read();
}

}  // namespace dptrain
