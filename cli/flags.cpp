#include "cli/flags.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dptrain::cli {
namespace {

/// CLI11 would read 010 as 8.
std::string without_leading_zeros(std::string number) {
  const std::size_t first = std::min(number.find_first_not_of(" \t+-"), number.size());
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  while (first + 1 < number.size() && number[first] == '0' && is_digit(number[first + 1]))
    number.erase(first, 1);
  return number;
}

std::string without_percent(const std::string& text) {
  const auto [number, unit] = split_quantity(text);
  return unit == "%" ? fmt::format("{}", number / 100) : text;
}

CLI::Option* bind_flag(CLI::App& sub, const Option& declared, bool* member) {
  return sub.add_flag(declared.flags, *member, declared.help);
}

template <class Value>
CLI::Option* bind_flag(CLI::App& sub, const Option& declared, Value* member) {
  const Option::Traits& traits = declared.traits;
  CLI::Option* option = sub.add_option(declared.flags, *member, declared.help);
  if constexpr (std::is_integral_v<Value>) option->transform(without_leading_zeros);
  if (traits.most) {
    option->check((std::is_same_v<Value, unsigned> ? CLI::Range(0, static_cast<int>(*traits.most))
                                                   : CLI::Range(0.0, *traits.most))
                      .description(""));
  }
  if (!traits.choices.empty()) option->check(CLI::IsMember(traits.choices));
  if (traits.choices.empty() && *member != Value()) option->capture_default_str();
  return option;
}

}  // namespace

void add_subcommand(CLI::App& app, const Command& command) {
  CLI::App& sub = *app.add_subcommand(command.name, command.summary);
  sub.footer(fmt::format("Example:\n  dptrain {} {}", command.name, command.example));
  for (const Option& declared : command.options) {
    CLI::Option& option = *std::visit(
        [&](auto* member) { return bind_flag(sub, declared, member); }, declared.member);
    const Syntax syntax = declared.traits.syntax;
    if (syntax == Syntax::pair) {
      option.expected(2);
    } else if (syntax != Syntax::words && !option.get_positional()) {
      option.allow_extra_args(false);
    }
    if (syntax == Syntax::percent) {
      option.transform(without_percent);
    } else if (syntax != Syntax::word) {
      option.delimiter(',');
    }
    if (declared.traits.placeholder != nullptr) option.type_name(declared.traits.placeholder);
    if (declared.heading != nullptr) option.group(declared.heading);
    option.required(declared.traits.is_required);
  }
}

Json request_of(const CLI::App& subcommand, const Command& command) {
  Json request = Json::object();
  for (const Option& option : command.options) {
    if (subcommand.count(option.flag) > 0) request[option.name] = option.value();
  }
  return request;
}

}  // namespace dptrain::cli
