#include "virtual_gpu/interpreter/decoder.hpp"

#include <algorithm>
#include <map>

#include "virtual_gpu/fault.hpp"
#include "virtual_gpu/interpreter/handlers.hpp"

namespace lsys::vgpu {
namespace {

struct Variable {
  Space space;
  std::uint64_t address;
  std::size_t bytes;
};

struct Function {
  std::uint32_t entry;
  RegisterId return_place;
  std::vector<Variable> results;
  std::vector<Variable> parameters;
};

struct NamedRegister {
  RegisterId id;
  unsigned bits;
};

struct Scope {
  std::map<std::string_view, NamedRegister> registers;
  std::map<std::string_view, unsigned> families;  ///< Such as %r of `%r<9>`, with their width.
  std::map<std::string_view, Variable> variables;
};

/// Decodes one function into a program, after those that it calls.
class Decoder {
 public:
  struct Shared {
    const PtxModule& module;
    const std::function<std::uint64_t(const Declaration&)>& address_of;
    Program program{};
    std::map<std::string_view, Function> functions{};
    std::map<std::string_view, Variable> shared_variables{};
    std::map<std::uint64_t, RegisterId> constants{};
  };

  Decoder(Shared& all, std::string_view name, bool is_kernel)
      : all_(all), tokens_(all.module.functions.at(name)), is_kernel_(is_kernel) {
    for (const std::string_view token : all.module.functions.at(name)) {
      if (token != name && all.module.functions.contains(token) && !all.functions.contains(token))
        Decoder(all, token, false);
    }
    function_.entry = here();
    function_.return_place = program_.registers++;
    if (tokens_.peek() == "(") function_.results = parameter_list();
    tokens_.expect(name);
    if (tokens_.peek() == "(") function_.parameters = parameter_list();
    while (tokens_.peek() != "{") {
      if (tokens_.next() == ".maxntid")
        program_.most_threads = parse_number(tokens_.next()).value();
    }
    while (!tokens_.empty()) statement();
    for (const auto& [at, label] : branches_) program_.code[at].offset = labels_.at(label);
    all.functions[name] = function_;
  }

 private:
  std::uint32_t here() const { return static_cast<std::uint32_t>(program_.code.size()); }

  Variable place(const Declaration& declared, Space space) {
    std::size_t& end = space == Space::shared  ? program_.shared_bytes
                       : space == Space::local ? program_.local_bytes
                                               : program_.parameter_bytes;
    const std::size_t start =
        (end + declared.alignment - 1) / declared.alignment * declared.alignment;
    end = start + declared.bytes;
    return scopes_.back().variables[declared.name] = {space, start, declared.bytes};
  }

  std::vector<Variable> parameter_list() {
    std::vector<Variable> list;
    for (tokens_.expect("("); !tokens_.accept(")"); tokens_.accept(","))
      list.push_back(
          place(parse_declaration(tokens_), is_kernel_ ? Space::parameters : Space::local));
    return list;
  }

  void statement() {
    const std::string_view word = tokens_.next();
    if (word == "{") {
      scopes_.emplace_back();
    } else if (word == "}") {
      scopes_.pop_back();
    } else if (tokens_.accept(":")) {
      labels_[word] = here();
    } else if (word == ".reg") {
      declare_registers();
    } else if (word == ".local" || word == ".param" || word == ".shared") {
      const Variable variable =
          place(parse_declaration(tokens_), word == ".shared" ? Space::shared : Space::local);
      if (word == ".local") program_.stack_bytes += variable.bytes;
    } else if (word == ".pragma") {
      tokens_.skip_past(";");
    } else if (word != ";") {
      instruction(word);
    }
  }

  void declare_registers() {
    const unsigned bits = bits_of_type(tokens_.next().substr(1));
    do {
      const std::string_view name = tokens_.next();
      if (tokens_.accept("<")) {
        scopes_.back().families[name] = bits;
        tokens_.skip_past(">");
      } else {
        scopes_.back().registers[name] = {program_.registers++, bits};
      }
    } while (tokens_.accept(","));
  }

  RegisterId by_lane(const std::function<std::uint64_t(unsigned)>& value_of) {
    Register values{};
    for (unsigned lane = 0; lane < kWarpSize; ++lane) values[lane] = value_of(lane);
    return program_.constants.emplace_back(program_.registers++, values).first;
  }

  RegisterId constant(std::uint64_t value) {
    RegisterId& id = all_.constants[value];
    return id != kUnused ? id : id = by_lane([=](unsigned /*lane*/) { return value; });
  }

  std::optional<Variable> variable(std::string_view name) {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
      if (scope->variables.contains(name)) return scope->variables[name];
    }
    if (const auto found = all_.module.globals.find(name); found != all_.module.globals.end())
      return Variable{Space::global, all_.address_of(found->second), found->second.bytes};
    if (!all_.module.shared.contains(name)) return std::nullopt;
    if (!all_.shared_variables.contains(name))
      all_.shared_variables[name] = place(all_.module.shared.at(name), Space::shared);
    return all_.shared_variables[name];
  }

  /// Grids and blocks have one dimension.
  std::optional<RegisterId> special(std::string_view name) {
    if (name == "_") return program_.registers++;
    if (name == "%tid.x") return kThreadId;
    if (name == "%ctaid.x") return kBlockId;
    if (name == "%ntid.x") return kBlockSize;
    if (name == "%nctaid.x") return kGridSize;
    if (name == "%tid.y" || name == "%tid.z" || name == "%ctaid.y" || name == "%ctaid.z")
      return constant(0);
    if (name == "%ntid.y" || name == "%ntid.z" || name == "%nctaid.y" || name == "%nctaid.z")
      return constant(1);
    if (name == "WARP_SZ") return constant(kWarpSize);
    if (name == "%laneid") return by_lane([](unsigned lane) { return lane; });
    if (name == "%lanemask_ge") return by_lane([](unsigned lane) { return kAllLanes << lane; });
    if (name == "%lanemask_lt") return by_lane([](unsigned lane) { return ~(kAllLanes << lane); });
    return std::nullopt;
  }

  std::uint64_t integer() {
    const bool is_negative = tokens_.accept("-");
    const std::uint64_t value = parse_number(tokens_.next()).value();
    return is_negative ? -value : value;
  }

  NamedRegister value() {
    if (tokens_.peek() == "-" || parse_number(tokens_.peek())) return {constant(integer()), 64};
    const std::string_view name = tokens_.next();
    const std::string_view family = name.substr(0, name.find_last_not_of("0123456789") + 1);
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
      if (scope->registers.contains(name)) return scope->registers[name];
      if (scope->families.contains(family))
        return scope->registers[name] = {program_.registers++, scope->families[family]};
    }
    if (const auto id = special(name)) return {*id, 32};
    if (const auto found = variable(name)) return {constant(found->address), 64};
    fault("{} uses '{}', which is not known", program_.name, name);
  }

  /// Returns the space of the variable that the address names, if it does.
  Space operands(Instruction& decoded) {
    Space space = Space::global;
    for (std::size_t count = 0; !tokens_.accept(";"); tokens_.accept(",")) {
      if (tokens_.accept("[")) {
        if (const auto named = variable(tokens_.peek())) space = named->space;
        const auto [id, bits] = value();
        decoded.base = id;
        decoded.base_spare_bits = 64 - bits;
        if (tokens_.accept("+")) decoded.offset = integer();
        tokens_.expect("]");
      } else if (tokens_.accept("{")) {
        const std::size_t first = count;
        for (; !tokens_.accept("}"); tokens_.accept(",")) decoded.operands.at(count++) = value().id;
        decoded.count = count - first;
        decoded.leads_with_vector = first == 0;
      } else {
        decoded.operands.at(count++) = value().id;
        if (tokens_.accept("|")) decoded.second_result = value().id;
      }
    }
    return space;
  }

  void instruction(std::string_view word) {
    Instruction decoded;
    if (word == "@") {
      decoded.runs_if = !tokens_.accept("!");
      decoded.guard = value().id;
      word = tokens_.next();
    }
    Opcode opcode(word);
    opcode.take("uni");
    if (opcode.name == "call") return call(decoded);
    if (opcode.name == "bra") {
      decoded.flow = Flow::branch;
      branches_.emplace_back(here(), tokens_.next());
    } else if (opcode.name == "ret" || opcode.name == "exit") {
      decoded.flow = is_kernel_ || opcode.name == "exit" ? Flow::exit : Flow::indirect;
      decoded.operands[0] = function_.return_place;
    } else {
      const Space space = operands(decoded);
      for (const char* order : {"volatile", "relaxed", "acquire"})
        program_.polls_memory |= opcode.name == "ld" && opcode.take(order);
      const bool is_known =
          decode_memory_access(opcode, decoded, space) || decode_warp_operation(opcode, decoded) ||
          decode_arithmetic(opcode, decoded, [this](std::uint64_t bits) { return constant(bits); });
      if (!is_known || !opcode.modifiers.empty())
        fault("{} has the unknown instruction {}", program_.name, word);
    }
    program_.has_barriers |= decoded.flow == Flow::barrier;
    program_.code.push_back(decoded);
  }

  std::vector<Variable> argument_list() {
    std::vector<Variable> list;
    if (!tokens_.accept("(")) return list;
    for (; !tokens_.accept(")"); tokens_.accept(","))
      list.push_back(variable(tokens_.next()).value());
    tokens_.accept(",");
    return list;
  }

  void call(const Instruction& guarded) {
    const std::vector<Variable> results = argument_list();
    const std::string_view name = tokens_.next();
    tokens_.accept(",");
    const std::vector<Variable> arguments = argument_list();
    if (!all_.functions.contains(name))
      fault("{} calls the unknown function {}", program_.name, name);
    const Function& callee = all_.functions[name];
    const auto add = [&](Handler run, Flow flow, std::array<RegisterId, 6> operands,
                         std::uint64_t offset) {
      program_.code.push_back({.run = run,
                               .flow = flow,
                               .runs_if = guarded.runs_if,
                               .guard = guarded.guard,
                               .operands = operands,
                               .offset = offset});
    };
    const auto copy = [&](const std::vector<Variable>& to, const std::vector<Variable>& from) {
      for (std::size_t i = 0; i < to.size(); ++i)
        add(copy_local, Flow::onward, {constant(to[i].address), constant(from.at(i).address)},
            to[i].bytes);
    };
    copy(callee.parameters, arguments);
    add(add_offset, Flow::onward, {callee.return_place, constant(0)}, here() + 2);
    add(nullptr, Flow::branch, {}, callee.entry);
    copy(results, callee.results);
  }

  Shared& all_;
  Program& program_ = all_.program;
  Tokens tokens_;
  bool is_kernel_;
  Function function_{};
  std::vector<Scope> scopes_{1};
  std::map<std::string_view, std::uint32_t> labels_;
  std::vector<std::pair<std::uint32_t, std::string_view>> branches_;
};

}  // namespace

Opcode::Opcode(std::string_view text) : name(text.substr(0, text.find('.'))) {
  for (text.remove_prefix(name.size()); !text.empty();) {
    const std::string_view part = text.substr(1, text.find('.', 1) - 1);
    (bits_of_type(part) != 0 ? types : modifiers).push_back(part);
    text.remove_prefix(part.size() + 1);
  }
}

Program decode_kernel(const PtxModule& module, std::string_view name,
                      const std::function<std::uint64_t(const Declaration&)>& address_of) {
  Decoder::Shared all{module, address_of};
  all.program.name = readable_name(std::string(name));
  const Decoder decoder(all, name, true);
  const Function& kernel = all.functions.at(name);
  all.program.entry = kernel.entry;
  for (const Variable& parameter : kernel.parameters)
    all.program.parameters.push_back({parameter.address, parameter.bytes});
  return std::move(all.program);
}

}  // namespace lsys::vgpu
