#include "readers/cpfg/functions.hpp"

#include <fmt/format.h>

#include "grammar/expression.hpp"
#include "grammar/shapes/cpfg_files.hpp"
#include "readers/files_beside.hpp"

namespace lsys {
namespace {

CpfgFunction function_from(Words& words, double samples) {
  CpfgFunction function;
  while (!words.accept("points:")) {
    const std::string_view word = words.take();
    if (word == "name:" && words.goes_on()) function.macro = words.take();
    if (word == "samples:") samples = words.number();
  }
  function.numbers = fmt::format("{}", samples);
  std::size_t points = 0;
  for (std::size_t left = words.count(1); left > 0; --left) {
    const double x = words.number();
    const std::string point = fmt::format(", {},{}", x, words.number());
    for (std::size_t copies = words.goes_on() ? std::min<std::size_t>(words.count(1), 4) : 1;
         copies > 0; --copies, ++points)
      function.numbers += point;
  }
  if (points < 4) throw InputError("a function has under four points");
  return function;
}

template <class Read>
auto from_words_of(const Reading& model, const std::string& name, const Read& read) {
  const Document document = read_beside(model, name);
  try {
    Words words(document.text);
    return read(words);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot use {}: {}", in_quotes(name), error.what()));
  }
}

}  // namespace

CpfgFunction read_function_file(const Reading& model, const std::string& name, double samples) {
  return {"", from_words_of(model, name, [&](Words& words) {
                return function_from(words, samples);
              }).numbers};
}

std::vector<CpfgFunction> read_function_set(const Reading& model, const std::string& name) {
  return from_words_of(model, name, [](Words& words) {
    words.skip_past("items:");
    std::vector<CpfgFunction> functions(words.count(0));
    for (CpfgFunction& function : functions) function = function_from(words, 0);
    return functions;
  });
}

std::vector<std::string> define_functions(const std::vector<CpfgFunction>& functions,
                                          System& system) {
  std::vector<std::string> macros;
  std::string choice;
  for (std::size_t number = 1; number <= functions.size(); ++number) {
    const auto& [macro, numbers] = functions[number - 1];
    if (is_name(macro)) macros.push_back(fmt::format("{} {}", macro, number));
    system.functions.push_back(
        {fmt::format("func{}", number), {"x"}, fmt::format("bspline(x, {})", numbers)});
    choice +=
        fmt::format("{1}if(floor(id) == {0}, func{0}(x), 0)", number, number > 1 ? " + " : "");
  }
  if (!functions.empty()) system.functions.push_back({"func", {"id", "x"}, choice});
  return macros;
}

}  // namespace lsys
