#include "request/flags.hpp"

#include "lsys/error.hpp"

namespace lsys {

void Flags::value(const std::string& names, const std::string& placeholder, const std::string& help,
                  const Setter& set) const {
  declared_.push_back({Flag::Kind::value, names, placeholder, help, group_, {}});
  declared_.back().set = [name = declared_.back().long_name(), set](const std::string& text) {
    try {
      set(text);
    } catch (const InputError& error) {
      throw InputError(name + ": " + error.what());
    }
  };
}

void Flags::text(const std::string& names, const std::string& placeholder, const std::string& help,
                 std::string& target) const {
  value(names, placeholder, help, [&target](const std::string& text) { target = text; });
}

void Flags::list(const std::string& names, const std::string& placeholder, const std::string& help,
                 std::vector<std::string>& target) const {
  list(names, placeholder, help, [&target](const std::string& text) { target.push_back(text); });
}

void Flags::list(const std::string& names, const std::string& placeholder, const std::string& help,
                 const Setter& add) const {
  declared_.push_back({Flag::Kind::list, names, placeholder, help, group_, add});
}

void Flags::toggle(const std::string& names, const std::string& help, bool& target) const {
  declared_.push_back({Flag::Kind::toggle, names, "", help, group_,
                       [&target](const std::string& /*text*/) { target = true; }});
}

}  // namespace lsys
