// Where each word of a system was written, for errors that point at it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "grammar/text_fault.hpp"
#include "lsys/system.hpp"

namespace lsys {

struct Document {
  std::string name;
  std::string text;
  std::u32string guessed{};  ///< The letters that stood in its file as bytes of some code page.

  /// "name:line:column: cause", then the line with a caret under byte `offset`.
  std::string point_at(std::size_t offset, std::string_view cause) const;

  /// Runs `work`, and gives its InputError a place: a TextFault's own, or else `offset`.
  template <class Work>
  void locating(std::size_t offset, const Work& work) const {
    try {
      work();
    } catch (const TextFault& fault) {
      throw InputError(point_at(fault.offset, fault.what()));
    } catch (const InputError& error) {
      throw InputError(point_at(offset, error.what()));
    }
  }
};

/// What the flags will set after reading, where that bears on how a file is read.
struct Presets {
  std::optional<Turtle> turtle{};
  bool has_iterations = false;
  bool has_angle = false;
  std::map<std::string, double> constants{};  ///< They take the place of the file's values.
  bool has_axiom = false;
};

/// The bytes of the files that a model has named, by those names.
using FilesBeside = decltype(System::files);

/// Words are found by their text, so that editing a System never leaves a stale place.
class SourceMap {
 public:
  /// The file that the system came from, if any. No output may replace it.
  std::filesystem::path file;

  std::string entry;                            ///< Its name in that file, if that is a library.
  std::string bundled;                          ///< Its name, if it came with lsys.
  std::shared_ptr<const Document> definitions;  ///< The text that defines its constants, if any.
  Presets presets;
  std::shared_ptr<const FilesBeside>
      beside;  ///< What was read with it. No output may replace those either.

  /// `predecessor` is empty for the axiom. `offset` is where the word starts in the document.
  void add(const std::string& predecessor, const std::string& word,
           std::shared_ptr<const Document> document, std::size_t offset);

  /// A message about byte `offset` of a word of `system`, with the best place that is known.
  static std::string point_at(const System& system, const std::string& predecessor,
                              const std::string& word, std::size_t offset, std::string_view cause);

 private:
  struct Place {
    std::shared_ptr<const Document> document;
    std::size_t offset;
  };
  std::map<std::pair<std::string, std::string>, Place> places_;
};

/// The file that a system came from. Empty if it came from none.
inline std::filesystem::path file_of(const System& system) {
  return system.source ? system.source->file : std::filesystem::path();
}

/// That file, and those that were read along with it.
std::vector<std::filesystem::path> inputs_of(const System& system);

/// A map that `system` owns alone, starting as a copy of the one it had.
SourceMap& edit_source(System& system);

}  // namespace lsys
