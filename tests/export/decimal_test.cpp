#include "export/decimal.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace lsys {
namespace {

TEST(Decimal, DropsTrailingZerosAndTheSignOfZero) {
  const DecimalWriter decimal(1e-5);
  EXPECT_EQ(decimal.text(0), "0");
  EXPECT_EQ(decimal.text(-1e-9), "0");
  EXPECT_EQ(decimal.text(100), "100");
  EXPECT_EQ(decimal.text(-0.34202014), "-0.34202");
  EXPECT_EQ(decimal.text(9.999999), "10");
  EXPECT_EQ(decimal.text(12345678.05), "12345678.05");
  const DecimalWriter fine(1e-12);
  EXPECT_EQ(fine.text(-1e-13), "0");
  EXPECT_EQ(fine.text(-12.5), "-12.5");
  EXPECT_EQ(fine.text(3.0000000001), "3.0000000001");
  EXPECT_EQ(fine.text(0.1234567890126), "0.123456789013");
}

TEST(Decimal, KeepsItsResolutionAtAnyMagnitude) {
  std::mt19937_64 bits(3);
  std::uniform_real_distribution<double> unit(-1, 1);
  for (int trial = 0; trial < 100'000; ++trial) {
    const double resolution = std::pow(10, 12 * unit(bits) - 3);
    const double value = unit(bits) * resolution * std::pow(10, 7 + 7 * unit(bits));
    ASSERT_NEAR(std::stod(DecimalWriter(resolution).text(value)), value, 0.6 * resolution);
  }
}

}  // namespace
}  // namespace lsys
