// A line of the manifest.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lsys {

/// A JSON object whose values stay as they were written: counts outgrow what JSON libraries read,
/// and other releases' fields must come through.
class Record {
 public:
  /// Nothing unless `text` is one whole object.
  static std::optional<Record> parse(std::string_view text);

  /// As JSON. Empty if there is no such member.
  std::string_view operator[](std::string_view key) const;
  /// A new member goes last.
  Record& set(std::string_view key, std::string json);
  std::string text() const;

  /// The names in `outputs`, each with its member of `files`, which older lines lack.
  using Outputs = std::vector<std::pair<std::string, Record>>;
  Outputs outputs() const;
  void set_outputs(const Outputs& outputs);

 private:
  std::vector<std::pair<std::string, std::string>> members_;
};

/// The text of a JSON string, with its escapes left in.
std::string_view unquoted(std::string_view json);

}  // namespace lsys
