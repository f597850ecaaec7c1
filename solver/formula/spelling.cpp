#include <splinefem/solver/formula/spelling.hpp>

#include <algorithm>
#include <numeric>

namespace splinefem::detail {
namespace {

constexpr std::size_t longest_name = 80;
constexpr std::size_t longest_list = 40;

/// The fewest insertions, deletions, changes and swaps of neighbours that turn a into b.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1);
  std::vector<std::size_t> last(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string plain_spelling(std::string_view word) {
  std::string plain;
  for (const std::string_view part : split_words(word)) {
    plain.append(plain.empty() ? "" : "_").append(lower_case(part));
  }
  std::ranges::replace(plain, '-', '_');
  return plain;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& names) {
  if (word.size() > longest_name) return "";
  const std::string plain = plain_spelling(word);
  const std::string* nearest = nullptr;
  std::size_t least = std::string::npos;
  for (const std::string& name : names) {
    const std::string other = plain_spelling(name.substr(0, 2 * longest_name));
    const std::size_t distance = edit_distance(plain, other);
    const std::size_t shorter = std::min(plain.size(), other.size());
    const bool is_part = shorter >= 3 && distance == std::max(plain.size(), other.size()) - shorter;
    if (distance < least && (distance <= (shorter + 1) / 3 || is_part)) {
      nearest = &name;
      least = distance;
    }
  }
  return nearest ? "; did you mean " + excerpt(*nearest) + "?" : "";
}

std::string listed(const std::vector<std::string>& names) {
  std::string list;
  for (std::size_t k = 0; k < std::min(names.size(), longest_list); ++k) {
    list += (k == 0 ? "" : ", ") + names[k];
  }
  return names.size() > longest_list ? list + ", ..." : list;
}

}  // namespace splinefem::detail
