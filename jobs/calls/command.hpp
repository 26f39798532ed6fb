#pragma once

// The commands and their options, declared once for every face. An option points to a member of a
// `Request`, which gives it its type and its default.

#include <deque>
#include <variant>

#include "jobs/calls/request.hpp"

namespace dptrain {

/// How a command line writes an option's value.
enum class Syntax : std::uint8_t {
  word,     ///< One word each time that the flag is given.
  list,     ///< The same, with commas between its items.
  words,    ///< Any number of such lists.
  pair,     ///< Two words, or two items.
  percent,  ///< A share, which may be in per cent.
};

struct Option {
  // Which of these `size_t` and `uint64_t` are depends on the platform.
  using Member = std::variant<bool*, unsigned*, unsigned long*, unsigned long long*, double*,
                              std::string*, std::vector<double>*, std::vector<std::string>*,
                              std::vector<std::pair<std::string, std::string>>*>;
  struct Traits {
    const char* placeholder = nullptr;  ///< For the value in the help, in place of its type.
    Syntax syntax = Syntax::word;
    std::vector<std::string> choices = {};
    std::optional<double> most = {};  ///< Of a number, which is then at least 0.
    bool is_required = false;
    bool is_input = false;  ///< A file to read, whose contents a JSON request may hold instead.
  };

  std::string flags;  ///< As "-o,--output", or in capitals for a positional argument.
  std::string flag;   ///< The first long one, by which messages call it.
  std::string name;   ///< In a request: "monte_carlo" for --monte-carlo, and "case" for CASE.
  Member member;
  std::string help;
  const char* heading;  ///< In the help; null for the main one.
  Traits traits;

  /// The member's, which is the default until the option is given.
  [[nodiscard]] Json value() const;
  /// An `InputError` if `stated` is not among its choices, or is out of its range.
  void check(const Json& stated) const;
};

struct Command {
  /// It starts with the options that all commands share.
  Command(Request& r, const char* name, const char* summary, const char* example,
          std::function<Report()> action);

  std::string name;
  std::string summary;
  std::string example;
  std::function<Report()> action;  ///< For a request that is filled in and started.
  std::vector<Option> options;
  const char* heading = nullptr;  ///< Of the options that are added next.

  void add(const std::string& flags, Option::Member member, std::string help = {},
           Option::Traits traits = {});
  void add_table_options(Request& r);
};

using Commands = std::deque<Command>;

/// All of them, bound to `r`.
Commands commands_for(Request& r);

void add_flow_commands(Commands& all, Request& r);
void add_design_commands(Commands& all, Request& r);
void add_plot_command(Commands& all, Request& r);
void add_reference_commands(Commands& all, Request& r);

}  // namespace dptrain
