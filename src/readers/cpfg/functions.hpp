// cpfg's files of spline functions. The readers throw an InputError that names the file.
#pragma once

#include "readers/reading.hpp"

namespace lsys {

struct CpfgFunction {
  std::string macro;    ///< The name for its number, if it has one.
  std::string numbers;  ///< As `bspline` takes them.
};

CpfgFunction read_function_file(const Reading& model, const std::string& name, double samples);
std::vector<CpfgFunction> read_function_set(const Reading& model, const std::string& name);

/// Gives the system `func`, unless there are none. Returns the macros for their numbers.
std::vector<std::string> define_functions(const std::vector<CpfgFunction>& functions,
                                          System& system);

}  // namespace lsys
