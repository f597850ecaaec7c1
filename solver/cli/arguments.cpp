#include <splinefem/solver/cli/arguments.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <sstream>

#include <fmt/format.h>
#include <boost/program_options.hpp>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/formula/spelling.hpp>

namespace splinefem::detail {
namespace {

namespace po = boost::program_options;
using Command = Arguments::Command;
using Words = std::vector<std::string>;

struct Usage {
  Command command;
  const char* name;
  const char* operands;
  std::size_t least;
  std::size_t most;
  const char* purpose;
};

constexpr std::array usages{
    Usage{Command::run, "run", "CASE.toml", 1, 1, "solve, summarise and write the results"},
    Usage{Command::study, "study", "CASE.toml", 1, 1, "measure convergence on ever finer meshes"},
    Usage{Command::check, "check", "CASE.toml", 1, 1, "validate; list boundaries and sizes"},
    Usage{Command::init, "init", "poisson|plate|slab [FILE]", 1, 2,
          "write a commented starter file"},
    Usage{Command::export_geometry, "export", "CASE.toml FILE", 2, 2,
          "write the patches: GeoPDEs .txt, G+Smo .xml"}};

po::options_description options() {
  const auto text = [](const char* name) { return po::value<std::string>()->value_name(name); };
  po::options_description options("Options", 88);
  auto add = options.add_options();
  add("output,o", text("DIR"), "results folder (default: CASE.out)");
  add("set", po::value<Words>()->value_name("KEY=VALUE"), "override a key, as in basis.degree=4");
  add("levels", text("N"), "study: meshes for each degree (default: 4)");
  add("degrees", text("2,3,4"), "study: degrees (default: the file's)");
  add("adaptive", "study: also refine adaptively, and compare");
  add("json", "print the results as JSON, and nothing else on stdout");
  add("quiet,q", "print only warnings and errors");
  add("help,h", "print this text");
  add("version", "print the version");
  return options;
}

po::variables_map read_options(const Words& words) {
  po::options_description known = options();
  known.add_options()("operand", po::value<Words>());
  po::positional_options_description operands;
  operands.add("operand", -1);
  // An abbreviation that works today would break when an option is added.
  const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
  po::variables_map given;
  try {
    po::store(po::command_line_parser(words).options(known).positional(operands).style(style).run(),
              given);
  } catch (const po::unknown_option& error) {
    Words names;
    for (const auto& option : known.options()) names.push_back("--" + option->long_name());
    const std::string word = error.get_option_name();
    const std::string hint = suggestion(word.substr(0, word.find('=')), names);
    throw InputError("unknown option " + excerpt(word) +
                     (hint.empty() ? "; PETSc's options go after --" : hint));
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
  return given;
}

int positive_number(std::string_view text, const char* option) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
  int number = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr != end || number < 1) {
    throw InputError(fmt::format("{}: {} is not a whole number from 1 up", option, excerpt(text)));
  }
  return number;
}

std::vector<int> degree_list(const std::string& text) {
  std::vector<int> degrees;
  std::istringstream items(text + ",");
  for (std::string item; std::getline(items, item, ',');) {
    const int degree = positive_number(item, "--degrees");
    if (std::ranges::count(degrees, degree) == 0) degrees.push_back(degree);
  }
  return degrees;
}

const Usage& find_usage(const Words& operands) {
  if (operands.empty()) throw InputError("no command was given\n\n" + help_text());
  Words names;
  for (const Usage& usage : usages) {
    names.emplace_back(usage.name);
    if (operands.front() != usage.name) continue;
    if (operands.size() - 1 >= usage.least && operands.size() - 1 <= usage.most) return usage;
    throw InputError(fmt::format("usage: splinefem {} {} [options]", usage.name, usage.operands));
  }
  const std::string hint = suggestion(operands.front(), names);
  throw InputError("unknown command " + excerpt(operands.front()) +
                   (hint.empty() ? "; the commands are " + listed(names) : hint));
}

}  // namespace

Arguments parse_arguments(Words words) {
  Arguments arguments;
  if (const auto mark = std::ranges::find(words, "--"); mark != words.end()) {
    arguments.petsc.assign(mark + 1, words.end());
    words.erase(mark, words.end());
  }
  const po::variables_map given = read_options(words);
  if (given.contains("help")) return arguments;
  if (given.contains("version")) {
    arguments.command = Command::version;
    return arguments;
  }
  const auto list = [&](const char* name) {
    return given.contains(name) ? given[name].as<Words>() : Words{};
  };
  const auto text = [&](const char* name) { return given[name].as<std::string>(); };

  const Words operands = list("operand");
  arguments.command = find_usage(operands).command;
  arguments.operands.assign(operands.begin() + 1, operands.end());
  arguments.folder = given.contains("output")
                         ? text("output")
                         : std::filesystem::path(operands[1]).stem().string() + ".out";
  if (arguments.folder.empty()) throw InputError("--output: the folder's name is empty");
  arguments.overrides = list("set");
  arguments.adaptive = given.contains("adaptive");
  arguments.json = given.contains("json");
  arguments.quiet = given.contains("quiet");
  for (const char* name : {"levels", "degrees", "adaptive"}) {
    if (given.contains(name) && arguments.command != Command::study) {
      throw InputError(fmt::format("--{} is an option of 'splinefem study' only", name));
    }
  }
  if (given.contains("levels")) arguments.levels = positive_number(text("levels"), "--levels");
  if (given.contains("degrees")) arguments.degrees = degree_list(text("degrees"));
  return arguments;
}

std::string help_text() {
  std::ostringstream text;
  text << "splinefem solves Poisson and plate problems on spline bases.\n\n"
          "Usage: splinefem COMMAND [options] [-- PETSc options]\n\nCommands:\n";
  for (const Usage& usage : usages) {
    text << fmt::format("  {:<27}{}\n", fmt::format("{} {}", usage.name, usage.operands),
                        usage.purpose);
  }
  text << "\n"
       << options() << "\nExit status: 0 done; 1 the run failed; 2 the input is at fault.\n";
  return text.str();
}

}  // namespace splinefem::detail
