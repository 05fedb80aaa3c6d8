#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "fuzz/readers.hpp"

namespace lsys::test {
namespace {

TEST(FuzzCorpus, EachInputIsReadOrRefusedAsItsNameSays) {
  std::size_t inputs = 0;
  for (const auto& entry : std::filesystem::directory_iterator(
           std::filesystem::path(__FILE__).replace_filename("corpus"))) {
    std::ifstream file(entry.path(), std::ios::binary);
    const std::string bytes(std::istreambuf_iterator<char>(file), {});
    EXPECT_EQ(is_readable(bytes), entry.path().filename().string().starts_with("good"))
        << entry.path();
    ++inputs;
  }
  EXPECT_GT(inputs, 0U);
}

}  // namespace
}  // namespace lsys::test
