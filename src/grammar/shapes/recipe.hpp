// The source of an Asset: a file or a built-in, and what follows it in parentheses.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lsys {

/// Its functions throw an InputError with the cause alone.
struct Recipe {
  struct Option {
    std::string name;  ///< Empty for a bare number.
    double value;
  };
  /// A named option, with its default and its limits.
  struct Wanted {
    std::string_view name;
    double usual, least, most;
  };

  /// `number` reads a part of `source`. By default, that must be a plain number.
  explicit Recipe(std::string_view source,
                  const std::function<double(std::string_view)>& number = {});

  std::string text() const;
  bool is_file() const { return head.find('.') != std::string::npos; }
  /// In lower case, and without its dot.
  std::string extension() const;
  /// The values of those options. It may have no others.
  std::vector<double> values(std::initializer_list<Wanted> wanted) const;

  std::string head;
  std::vector<Option> options;
  std::string colours;  ///< What a gradient has in place of options.
};

}  // namespace lsys
