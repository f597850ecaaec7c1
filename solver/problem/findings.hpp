#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace splinefem::detail {

/// "FILE:LINE" of dotted keys; the empty key stands for the whole file.
using Places = std::map<std::string, std::string>;

/// "FILE:LINE: KEY", with the place of the key or else of the nearest table around it.
std::string label(const Places& places, const std::string& key);

/// Gathers the mistakes and warnings of a problem, so that all are reported at once.
class Findings {
 public:
  explicit Findings(const Places& places) : places_(places) {}

  /// Left out if the key or a table around it has failed already, as it would follow from that.
  void mistake(const std::string& key, const std::string& cause);
  /// The same for a message that holds its place.
  void placed_mistake(const std::string& key, const std::string& message);
  /// A message that holds its place, about no key that is read later.
  void stray_mistake(const std::string& message);
  /// Marks a key as failed through a mistake that is reported elsewhere.
  void fail(const std::string& key) { failed_.insert(key); }
  void warning(const std::string& key, const std::string& cause);
  void placed_warning(const std::string& message) { warnings_.push_back(message); }

  /// Whether the key, a table around it or a part of it has failed.
  bool failed(const std::string& key) const;
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// Throws one InputError with a line for each mistake, in the order of the file.
  void throw_mistakes() const;

 private:
  bool is_covered(std::string key) const;

  const Places& places_;
  std::set<std::string> failed_;
  std::vector<std::string> mistakes_;
  std::vector<std::string> warnings_;
};

}  // namespace splinefem::detail
