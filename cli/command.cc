#include "cli/command.h"

#include <CLI/CLI.hpp>
#include <array>
#include <cmath>
#include <csignal>
#include <iostream>
#include <memory>
#include <new>
#include <sstream>
#include <type_traits>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/console.h"

namespace evenkeel::cli {
namespace {

// Not left to CLI11, which reads 010 as eight and takes "nan" for a number.
template <typename Number>
Number ParseFlag(const std::string& name, const std::string& text) {
  Number value = 0;
  if constexpr (std::is_integral_v<Number>) {
    if (absl::SimpleAtoi(text, &value)) return value;
    throw CLI::ValidationError(name, absl::StrCat("\"", text, "\" is not a whole number in range"));
  } else {
    if (absl::SimpleAtod(text, &value) && std::isfinite(value)) return value;
    throw CLI::ValidationError(name, absl::StrCat("\"", text, "\" is not a finite number"));
  }
}

// Adds one flag, by the type of its value.
struct FlagAdder {
  CLI::App& app;
  const Flag& flag;

  CLI::Option* operator()(bool* value) const { return app.add_flag(flag.name, *value, flag.help); }
  CLI::Option* operator()(int* value) const { return AddNumber<int>(value); }
  CLI::Option* operator()(double* value) const { return AddNumber<double>(value); }
  CLI::Option* operator()(std::optional<int64_t>* value) const { return AddNumber<int64_t>(value); }
  CLI::Option* operator()(std::optional<double>* value) const { return AddNumber<double>(value); }

  CLI::Option* operator()(std::string* value) const {
    return Add([name = flag.name, value](const std::string& text) {
             // An unset shell variable would otherwise pass for a flag that was left out.
             if (text.empty()) throw CLI::ValidationError(name, "the value is empty");
             *value = text;
           })
        ->type_name(flag.name.starts_with('-') ? "VALUE" : "");
  }

  // A flag is repeated for each value, so that it cannot swallow a positional argument.
  CLI::Option* operator()(std::vector<std::string>* values) const {
    return app.add_option(flag.name, *values, flag.help)
        ->allow_extra_args(!flag.name.starts_with('-'))
        ->type_name("VALUE");
  }

  template <typename Number, typename Target>
  CLI::Option* AddNumber(Target* value) const {
    return Add([name = flag.name, value](const std::string& text) {
             *value = ParseFlag<Number>(name, text);
           })
        ->type_name(std::is_integral_v<Number> ? "N" : "X");
  }

  CLI::Option* Add(const std::function<void(const std::string&)>& set) const {
    return app.add_option_function<std::string>(flag.name, set, flag.help);
  }
};

// Indexed by FlagGroup. The first is CLI11's default, under which it lists --help itself.
constexpr auto kHeadings = std::to_array<const char*>(
    {"Options", "Problem", "Method", "Cluster", "Addresses", "Output", "Security", "Logging",
     "Fits (problem: fit)", "Fits by rows (split: rows)"});
static_assert(kHeadings.size() == static_cast<size_t>(FlagGroup::kFitByRows) + 1);

// Lists the groups in the order of kHeadings. CLI11 would list them as their flags were added, and
// that order also decides which of two bad flags is reported.
class GroupedHelp final : public CLI::Formatter {
 public:
  std::string make_help(const CLI::App* app, std::string name,
                        CLI::AppFormatMode /*mode*/) const override {
    std::string text = make_description(app) + make_usage(app, name) + make_positionals(app);
    for (const char* heading : kHeadings) {
      const std::vector<const CLI::Option*> options =
          app->get_options([heading](const CLI::Option* option) {
            return option->nonpositional() && option->get_group() == heading;
          });
      if (!options.empty()) text += make_group(heading, /*is_positional=*/false, options);
    }
    return text + "\n" + make_footer(app);
  }
};

std::string Examples(const std::vector<std::string>& lines) {
  return lines.empty() ? "" : absl::StrCat("Examples:\n  ", absl::StrJoin(lines, "\n  "));
}

void AddCommands(const std::vector<Command>& commands, CLI::App& app) {
  std::vector<std::string> first_examples;
  for (const Command& command : commands) {
    CLI::App* sub = app.add_subcommand(command.name, command.summary);
    sub->group("Commands")->footer(Examples(command.examples));
    sub->formatter(std::make_shared<GroupedHelp>());
    for (const Flag& flag : command.flags) {
      std::visit(FlagAdder{*sub, flag}, flag.value)
          ->required(flag.required)
          ->group(kHeadings[static_cast<size_t>(flag.group)]);
    }
    if (!command.examples.empty()) first_examples.push_back(command.examples.front());
  }
  app.require_subcommand(0, 1);
  app.footer(absl::StrCat(Examples(first_examples),
                          "\n\nExit status: 0 optimal, 1 failure, 2 bad input, 3 shortfall, "
                          "4 stopped."));
}

absl::StatusOr<Exit> ParseAndRun(const std::vector<Command>& commands, int argc,
                                 const char* const* argv) {
  CLI::App app("Agents with private costs share a total at least cost.", "evenkeel");
  app.set_version_flag("--version", "evenkeel " EVENKEEL_VERSION);
  AddCommands(commands, app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    if (absl::Status status = Print(text.str()); !status.ok()) return status;
    return Exit::kSuccess;
  } catch (const CLI::ParseError& error) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    return absl::InvalidArgumentError(
        absl::StrCat(error.what(), "; see `evenkeel ",
                     chosen.empty() ? "" : chosen.front()->get_name() + " ", "--help`"));
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.name)) return command.run();
  }
  std::cerr << app.help();
  return Exit::kBadInput;
}

}  // namespace

int RunCommandLine(const std::vector<Command>& commands, int argc, const char* const* argv) {
  // A closed pipe becomes a failed write, so that a command still cleans up after itself.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  absl::StatusOr<Exit> exit;
  try {
    exit = ParseAndRun(commands, argc, argv);
  } catch (const std::bad_alloc&) {
    exit = absl::ResourceExhaustedError("out of memory");
  }
  if (exit.ok()) return static_cast<int>(*exit);
  Warn(std::string(exit.status().message()));
  return static_cast<int>(ExitOf(exit.status()));
}

}  // namespace evenkeel::cli
