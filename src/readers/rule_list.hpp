// Lines of rules, under the headings `decomposition` and `homomorphism`.
#pragma once

#include <memory>
#include <string>

#include "grammar/source_map.hpp"
#include "grammar/text.hpp"

namespace lsys {

/// Whether it starts a section, or gives its maximum depth.
bool is_heading(std::string_view line);

/// Adds to a system's rules.
class RuleList {
 public:
  /// Both must outlive it.
  RuleList(System& system, SourceMap& source) : system_(system), source_(source) {}

  /// A heading, or any number of rules. Throws an InputError that points at a fault. Returns the
  /// last rule, until the next call, or null for a heading.
  const Production* read(const std::shared_ptr<const Document>& document, Passage line);
  /// Empties the successors `*` and `ε`, unless the system uses them as symbols.
  void finish();

 private:
  void read_heading(Passage line);

  System& system_;
  SourceMap& source_;
  RuleSet* section_ = nullptr;
};

/// Lines that a RuleList reads back.
std::string rules_as_text(const System& system);

}  // namespace lsys
