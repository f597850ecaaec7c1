#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace splinefem::detail {

struct Token {
  enum class Kind { number, name, symbol, end };
  Kind kind = Kind::end;
  std::string_view text;
  std::size_t offset = 0;  ///< in bytes
  double value = 0;        ///< of a number
};

/// The tokens of a formula, the last of kind `end`. They point into the text. Throws InputError.
std::vector<Token> tokenise(std::string_view formula);

/// The names in a formula, of functions too; none if it cannot be cut into tokens.
std::vector<std::string> names_in(std::string_view formula);

/// Whether a formula could use this as a name.
bool is_name(std::string_view text);

/// Throws InputError with the cause, the formula and the place in it.
[[noreturn]] void reject_formula(std::string_view formula, std::size_t offset,
                                 const std::string& cause, const std::string& hint = "");

}  // namespace splinefem::detail
