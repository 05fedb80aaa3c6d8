#include "readers/read_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <map>
#include <memory>
#include <system_error>

#include "grammar/text.hpp"
#include "readers/reading.hpp"

namespace lsys {
namespace {

[[noreturn]] void fail_to_read(const std::string& name) {
  throw InputError(
      fmt::format("cannot read {}: {}", in_quotes(name), std::generic_category().message(errno)));
}

struct CloseFile {
  void operator()(std::FILE* stream) const { static_cast<void>(std::fclose(stream)); }
};

/// Every format starts with ASCII or a byte-order mark, so the first bytes tell the encoding.
const char* encoding_of(std::string_view bytes) {
  const auto is_wide_at = [&](std::size_t high, std::size_t low) {
    return bytes.size() > 1 &&
           (bytes[high] == 0 || (bytes[high] == '\xFE' && bytes[low] == '\xFF'));
  };
  const auto is_zero_at = [&](std::size_t at) {
    return bytes.size() > 3 && bytes[at] == 0 && bytes[at + 1] == 0;
  };
  if (is_wide_at(0, 1)) return is_zero_at(0) ? "UTF-32BE" : "UTF-16BE";
  if (is_wide_at(1, 0)) return is_zero_at(2) ? "UTF-32LE" : "UTF-16LE";
  return nullptr;
}

/// It leaves out what the encoding does not have.
std::string to_utf8(std::string bytes, const char* encoding) {
  const std::unique_ptr<void, int (*)(iconv_t)> converter(
      [&] {
        iconv_t opened = iconv_open("UTF-8//IGNORE", encoding);
        if (reinterpret_cast<std::intptr_t>(opened) == -1)
          throw Error(fmt::format("this system cannot read {}; save the file as UTF-8", encoding));
        return opened;
      }(),
      iconv_close);
  std::string text(3 * bytes.size(), ' ');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  for (std::size_t before = SIZE_MAX; left > 0 && left < before;) {
    before = left;
    iconv(converter.get(), &from, &left, &to, &room);
  }
  text.resize(text.size() - room);
  return text;
}

}  // namespace

Document decoded(std::string_view bytes, std::string name) {
  Document document{std::move(name), ""};
  std::string& text = document.text;
  if (const char* const encoding = encoding_of(bytes)) {
    text = to_utf8(std::string(bytes), encoding);
    bytes = {};
  }
  std::map<char, std::string> strays;
  for (std::size_t at = 0; at < bytes.size();) {
    const Character character = character_at(bytes, at);
    if (!character.valid && !strays.contains(bytes[at]))
      strays[bytes[at]] = to_utf8({bytes[at]}, "CP1252");
    text += character.valid ? bytes.substr(at, character.size) : strays[bytes[at]];
    at += character.size;
  }
  for (const auto& [byte, guess] : strays) {
    if (!guess.empty() && is_letter(character_at(guess, 0).code))
      document.guessed += character_at(guess, 0).code;
  }
  while (text.starts_with("\uFEFF")) text.erase(0, std::string_view("\uFEFF").size());
  return document;
}

std::string read_stream(std::FILE* stream, const std::string& name, std::size_t most) {
  std::string bytes;
  std::array<char, 16384> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream)) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > most << 20) {
      throw InputError(
          fmt::format("{} is over {} MiB, the limit for a system's file", in_quotes(name), most));
    }
  }
  if (std::ferror(stream) != 0) fail_to_read(name);
  return bytes;
}

std::string read_file(const std::filesystem::path& path, const std::string& name,
                      std::size_t most) {
  const std::unique_ptr<std::FILE, CloseFile> stream(std::fopen(path.c_str(), "rb"));
  if (!stream) fail_to_read(name);
  return read_stream(stream.get(), name, most);
}

}  // namespace lsys
