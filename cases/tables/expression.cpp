// Parses a formula over a table's columns into a function of a row, by precedence climbing.

#include "cases/tables/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "cases/text.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

using Row = Expression::Row;
using Term = std::function<double(const Row&)>;

constexpr std::size_t longest_text = 500;

struct Operator {
  std::string_view name;
  int precedence;
  double (*apply)(double, double);
};

constexpr double truth(bool holds) { return holds ? 1 : 0; }

constexpr std::array<Operator, 13> operators{{
    {"or", 1, [](double a, double b) { return truth(a > 0 || b > 0); }},
    {"and", 2, [](double a, double b) { return truth(a > 0 && b > 0); }},
    {"==", 3, [](double a, double b) { return truth(a == b); }},
    {"!=", 3, [](double a, double b) { return truth(a != b); }},
    {"<=", 3, [](double a, double b) { return truth(a <= b); }},
    {">=", 3, [](double a, double b) { return truth(a >= b); }},
    {"<", 3, [](double a, double b) { return truth(a < b); }},
    {">", 3, [](double a, double b) { return truth(a > b); }},
    {"+", 4, [](double a, double b) { return a + b; }},
    {"-", 4, [](double a, double b) { return a - b; }},
    {"*", 5, [](double a, double b) { return a * b; }},
    {"/", 5, [](double a, double b) { return a / b; }},
    {"^", 6, [](double a, double b) { return power(a, b); }},
}};

bool in_name(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.' ||
         static_cast<unsigned char>(c) > 127;
}

std::vector<std::string> tokens_of(std::string_view text) {
  if (text.size() > longest_text)
    throw InputError(quote(text), fmt::format("is longer than {} characters", longest_text));
  std::vector<std::string> tokens;
  for (std::string_view rest = trimmed(text); !rest.empty();) {
    std::size_t length = rest.size() > 1 && rest[1] == '=' ? 2 : 1;
    if (rest[0] == '\'' || rest[0] == '`') {
      length = rest.find(rest[0], 1) + 1;
      if (length == 0) throw InputError(quote(text), "has a quote that is not closed");
    } else if (in_name(rest[0])) {
      const auto [number, after] = split_quantity(rest);
      length =
          std::isnan(number)
              ? static_cast<std::size_t>(std::ranges::find_if_not(rest, in_name) - rest.begin())
              : rest.size() - after.size();
    }
    tokens.emplace_back(trimmed(rest.substr(0, length)));
    rest = trimmed(rest.substr(length));
  }
  return tokens;
}

std::string unquoted(const std::string& token) {
  return token[0] == '`' || token[0] == '\'' ? token.substr(1, token.size() - 2) : token;
}

class Parser {
 public:
  Parser(std::string_view text, const std::vector<std::string>& columns)
      : place_(quote(text)), tokens_(tokens_of(text)), columns_(columns) {}

  Term whole() {
    Term term = binary(1);
    if (next_ < tokens_.size())
      throw InputError(place_, fmt::format("{} is out of place{}", quote(peek()),
                                           peek() == "=" ? "; compare with ==" : ""));
    return term;
  }

 private:
  [[nodiscard]] std::string peek(std::size_t ahead = 0) const {
    return next_ + ahead < tokens_.size() ? tokens_[next_ + ahead] : "";
  }

  std::string take() {
    if (next_ == tokens_.size()) throw InputError(place_, "ends too soon");
    return tokens_[next_++];
  }

  Term binary(int lowest) {
    Term left = operand();
    for (const Operator* op = nullptr;
         (op = find_named(operators, peek())) != nullptr && op->precedence >= lowest;) {
      take();
      left = [left, right = binary(std::min(op->precedence + 1, 6)), op](const Row& row) {
        return op->apply(left(row), right(row));
      };
    }
    return left;
  }

  Term operand() {
    const std::string token = take();
    if (token == "-") return [term = binary(6)](const Row& row) { return -term(row); };
    if (token == "abs") return [term = operand()](const Row& row) { return abs(term(row)); };
    if (token == "(") {
      Term term = binary(1);
      if (take() != ")") throw InputError(place_, "has a bracket that is not closed");
      return term;
    }
    if (const double number = token == "pi" ? pi : parse_number(token); !std::isnan(number))
      return [number](const Row& /*unused*/) { return number; };
    const std::string name = unquoted(token);
    const auto found = std::ranges::find(columns_, folded(name), folded);
    if (found == columns_.end())
      throw InputError(place_, fmt::format("there is no column {}; {}", quote(name),
                                           suggestion(name, columns_)));
    const auto column = static_cast<std::size_t>(found - columns_.begin());
    if ((peek() == "==" || peek() == "!=") && peek(1).starts_with('\'')) {
      const bool equal = take() == "==";
      return [column, equal, text = unquoted(take())](const Row& row) {
        return truth((row.cells[column] == text) == equal);
      };
    }
    return [column](const Row& row) { return row.number(row.cells[column]); };
  }

  std::string place_;
  std::vector<std::string> tokens_;
  const std::vector<std::string>& columns_;
  std::size_t next_ = 0;
};

}  // namespace

Expression::Expression(std::string_view text, const std::vector<std::string>& columns)
    : evaluate_(Parser(text, columns).whole()) {}

std::vector<std::string> Expression::names_in(std::string_view text) {
  std::vector<std::string> names;
  for (const std::string& token : tokens_of(text)) {
    if (token[0] == '`' || (in_name(token[0]) && std::isnan(parse_number(token))))
      names.push_back(unquoted(token));
  }
  return names;
}

}  // namespace dptrain
