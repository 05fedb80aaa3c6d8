#pragma once

#include "job/job.hpp"

namespace lsys {

/// Reads a number from 0, or a share such as "37.5%". Throws an InputError if the figure has no
/// such segment.
mpz_class number_of_segment(Job& job, std::string_view text);

/// A segment in long numbers, in world units.
struct LongSegment {
  LongPoint start;
  LongPoint end;
  bool is_exact;  ///< False if the figure had to be traced, in double.
  Wide length;    ///< Or that of a step there, if it has none.
};

/// A segment, right to 2^`log2_resolution` steps. The figure must have that segment.
LongSegment find_segment(Job& job, const mpz_class& number, double log2_resolution);
/// A segment, right to 10^-12 of its own length.
LongSegment find_segment(Job& job, const mpz_class& number);

/// See lsys::locate.
Location locate_segment(Job& job, const std::string& segment);

}  // namespace lsys
