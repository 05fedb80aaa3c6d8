// Places in a word or a figure, as users write them: 1000, 1e6 or 37%.
#pragma once

#include <gmpxx.h>

#include <functional>
#include <optional>
#include <string_view>

#include "lsys/derive.hpp"

namespace lsys {

/// `length` is asked only for a share, which is rounded down. Nothing if the text is no position.
std::optional<mpz_class> parse_position(std::string_view text,
                                        const std::function<mpz_class()>& length);

/// Its start, and its end if it has one. `of` names what it is a range of, for the errors.
std::pair<mpz_class, std::optional<mpz_class>> parse_range(
    const Range& range, std::string_view of, const std::function<mpz_class()>& length);

}  // namespace lsys
