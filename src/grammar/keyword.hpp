// Reading one of a few fixed names.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {

/// The value for `name` in any letter case, or an InputError that lists the choices.
template <class Value>
Value parse_keyword(std::string_view name,
                    const std::vector<std::pair<std::string_view, Value>>& choices) {
  const std::string wanted = ascii_lower(trim(name));
  std::string known;
  for (const auto& [keyword, value] : choices) {
    if (keyword == wanted) return value;
    known.append(known.empty() ? "" : ", ").append(keyword);
  }
  throw InputError(in_quotes(name) + " is not one of " + known);
}

/// The candidate that `name` is most likely a typo of: one edit away, or two for a long name.
inline std::optional<std::string> nearest_name(std::string_view name,
                                               const std::vector<std::string>& candidates) {
  std::optional<std::string> nearest;
  std::size_t fewest_edits = name.size() < 5 ? 2 : 3;
  for (const std::string& candidate : candidates) {
    std::vector<std::size_t> edits(candidate.size() + 1);
    std::iota(edits.begin(), edits.end(), 0);
    for (const char typed : name) {
      std::size_t diagonal = edits[0]++;
      for (std::size_t i = 1; i < edits.size(); ++i) {
        const std::size_t replaced = diagonal + (typed == candidate[i - 1] ? 0 : 1);
        diagonal = std::exchange(edits[i], std::min({replaced, edits[i] + 1, edits[i - 1] + 1}));
      }
    }
    // Letters in the wrong order count as one slip, and so does a name that is cut short.
    const bool is_one_slip = (edits.back() == 2 && std::ranges::is_permutation(name, candidate)) ||
                             (name.size() >= 4 && candidate.starts_with(name));
    if (is_one_slip) edits.back() = std::min<std::size_t>(edits.back(), 1);
    if (edits.back() < fewest_edits) {
      fewest_edits = edits.back();
      nearest = candidate;
    }
  }
  return nearest;
}

}  // namespace lsys
