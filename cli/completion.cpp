#include "cli/completion.hpp"

#include <algorithm>
#include <filesystem>

#include "cases/examples.hpp"
#include "closure/catalogue.hpp"
#include "jobs/plot/options.hpp"
#include "jobs/plot/style.hpp"

namespace dptrain::cli {
namespace {

using Words = std::vector<std::string>;

// bash parts words at a colon or an equals sign, and replaces only the last part.
constexpr const char* bash_script = R"script(_dptrain() {
  local line=${COMP_LINE:0:COMP_POINT} words
  read -ra words <<<"$line"
  [[ $line == *[[:space:]] ]] && words+=("")
  mapfile -t COMPREPLY < <("$1" __complete "${words[@]:1}" 2>/dev/null)
  local kept=${words[-1]%"$2"}
  COMPREPLY=("${COMPREPLY[@]#"$kept"}")
}
complete -o default -F _dptrain dptrain
)script";

constexpr const char* zsh_script = R"script(#compdef dptrain
_dptrain() {
  local -a offers
  offers=(${(f)"$(${~words[1]} __complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
  compadd -a offers || _files
}
if [[ $funcstack[1] == _dptrain ]]; then _dptrain; else compdef _dptrain dptrain; fi
)script";

constexpr const char* fish_script = R"script(function __dptrain_offers
    set -l words (commandline -opc)
    set -l last (commandline -ct)
    $words[1] __complete $words[2..] "$last" 2>/dev/null | string match -r '.+'
end
complete -c dptrain -n '__dptrain_offers >/dev/null' -f -a '(__dptrain_offers)'
)script";

/// The examples, once the word can be no file's name.
Words example_cases(const std::string& word) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(".", ignored)) {
    if (entry.path().filename().string().starts_with(word)) return {};
  }
  Words names = word.empty() ? Words() : names_of(examples());
  for (std::string& name : names) name.insert(0, "example:");
  return names;
}

Words values_of(const CLI::App& command, const CLI::Option& option, const std::string& word) {
  const std::string name = option.get_name();
  // CLI11 shows a fixed set of values as TEXT:{a,b}.
  const std::string type = option.get_type_name();
  if (const std::size_t brace = type.find('{'); brace != std::string::npos)
    return split(type.substr(brace + 1, type.find('}') - brace - 1), ',');
  if (name == "CASE" || name == "INPUT") return example_cases(word);
  if (name == "KIND") return {plot_kinds.begin(), plot_kinds.end()};
  if (name == "LAYOUT") return layout_names();
  if (name == "--hide") return {layer_names.begin(), layer_names.end()};
  if (name == "--log" || name == "--linear") return {"x", "y", "y2", "colour"};
  for (const Kind kind : {Kind::method, Kind::gas, Kind::liquid}) {
    if (name == "--" + std::string(name_of(kind))) return model_names(kind);
  }
  if (name == "NAME" && command.get_name() == "examples") return names_of(examples());
  if (name != "NAME" && name != "--models" && name != "--spread") return {};
  Words models = names_of(catalogue());
  if (name == "--models") models.insert(models.end(), {"recommended", "case"});
  return models;
}

Words flags_of(const CLI::App& command) {
  Words flags;
  for (const CLI::Option* option : command.get_options()) {
    if (!option->get_lnames().empty()) flags.push_back("--" + option->get_lnames().front());
  }
  return flags;
}

/// The flag or the positional argument that the word after these is for, if there is one.
const CLI::Option* option_after(const CLI::App& command, const Words& words) {
  const CLI::Option* open = nullptr;
  int awaited = 0;
  std::size_t positionals = 0;
  for (const std::string& word : words) {
    if (awaited > 0) {
      awaited -= 1 + static_cast<int>(std::ranges::count(word, ','));
    } else if (word.starts_with('-') && word.size() > 1) {
      open = command.get_option_no_throw(word);
      awaited = open == nullptr ? 0 : open->get_items_expected_min();
    } else {
      ++positionals;
    }
  }
  if (awaited > 0) return open;
  const auto all =
      command.get_options([](const CLI::Option* option) { return option->get_positional(); });
  if (positionals < all.size()) return all[positionals];
  return !all.empty() && all.back()->get_items_expected_max() > 1 ? all.back() : nullptr;
}

Words offers_for(const CLI::App& app, const Words& before, const std::string& word) {
  Words offers;
  for (const CLI::App* command : app.get_subcommands({})) {
    if (before.empty()) offers.push_back(command->get_name());
    if (before.empty() || command->get_name() != before.front()) continue;
    if (word.starts_with('-')) return flags_of(*command);
    const CLI::Option* option = option_after(*command, {before.begin() + 1, before.end()});
    if (option == nullptr) return {};
    offers = values_of(*command, *option, word);
    // Of a list, the last item is completed.
    if (option->get_delimiter() == ',') {
      for (std::string& offer : offers) offer.insert(0, word.substr(0, word.rfind(',') + 1));
    }
  }
  return before.empty() && word.starts_with('-') ? flags_of(app) : offers;
}

}  // namespace

void add_completion_command(Commands& all, Request& r) {
  Command& completion =
      all.emplace_back(r, "completion", "A script with which a shell completes dptrain's commands",
                       "bash -o ~/.local/share/bash-completion/completions/dptrain", [&] {
                         r.without_case();
                         if (r.name == "bash") return r.publish(bash_script);
                         return r.publish(r.name == "zsh" ? zsh_script : fish_script);
                       });
  completion.add("SHELL", &r.name, "", {.choices = {"bash", "zsh", "fish"}, .is_required = true});
  completion.add("-o,--output", &r.output, "By default, standard output");
}

Words completions(const CLI::App& app, Words words) {
  if (words.empty()) words.emplace_back();
  const std::string word = words.back();
  words.pop_back();
  Words offers = offers_for(app, words, word);
  std::erase_if(offers, [&](const std::string& offer) { return !offer.starts_with(word); });
  std::ranges::sort(offers);
  offers.erase(std::ranges::unique(offers).begin(), offers.end());
  return offers;
}

}  // namespace dptrain::cli
