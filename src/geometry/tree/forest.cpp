#include "geometry/tree/forest.hpp"

namespace lsys {
namespace {

// A CPU's trees stay in a thread's own cache. A card's must outweigh its launches and waits.
constexpr std::size_t kWeightInACache = 3 << 14;
constexpr std::size_t kWeightOfACard = 1 << 23;

/// No result depends on it, so it may follow a card's free memory.
std::size_t capacity_of(Engine& engine) {
  kernels::Memory& memory = engine.memory();
  const std::size_t planned = std::min(memory.budget() / 1024, 16 * engine.sizes().chunk_symbols);
  return std::clamp<std::size_t>(
      planned * std::max<std::size_t>(memory.limit() / memory.budget(), 1), 64, 1 << 27);
}

std::size_t weight_of(const kernels::TreeGrowth& growth) {
  return growth.nodes + growth.slots + growth.branches + growth.values / 8 + growth.length / 16;
}

template <class T>
void upload_at(kernels::Memory& memory, Buffer<T>& buffer, std::size_t first,
               const std::vector<T>& values) {
  buffer.grow(values.size());
  if (first < values.size())
    memory.upload(buffer.span().address() + first, &values[first],
                  (values.size() - first) * sizeof(T));
}

}  // namespace

Forest::Forest(Engine& engine, const Grammar& grammar, TreeContent content)
    : engine_(engine),
      grammar_(grammar),
      capacity_(capacity_of(engine)),
      usual_weight_(
          std::min(capacity_ / 4, memory_.is_shared() ? kWeightInACache : kWeightOfACard)),
      templates_(grammar, content) {
  rules_.reserve(kPhases);
  for (std::size_t phase = 0; phase < kPhases; ++phase) {
    rules_.emplace_back(memory_, grammar, static_cast<Phase>(phase));
    successors_.emplace_back(memory_, templates_.rules.at(phase));
  }
  for (const Letter& letter : grammar.letters)
    is_fickle_ |= std::ranges::any_of(letter.alternatives, &Alternative::is_fickle);
}

bool Forest::may_fire(Symbol symbol, std::size_t step) const {
  return step < schedule_.size() && templates_.last_phase(symbol) >= rank_of(schedule_[step].phase);
}

void Forest::plant(std::span<const Root> roots, std::size_t step) {
  const std::size_t stride = grammar_.stride();
  const std::uint8_t phase = step < schedule_.size() ? rank_of(schedule_[step].phase) : UINT8_MAX;
  templates_.drop_roots();
  const std::size_t steps_of_rules = templates_.steps.size();
  std::vector<kernels::TreeNode> nodes;
  std::vector<kernels::Slot> slots(roots.size());
  std::vector<double> values;
  std::vector<kernels::Bud> buds;
  std::vector<std::uint64_t> seeds;
  std::vector<std::uint32_t> starts;
  std::vector<double> constants(grammar_.varying_constants.size() * roots.size());
  sizes_ = {};
  for (const auto& [seed, symbols, parameters, own_constants] : roots) {
    const auto plant = static_cast<std::uint32_t>(nodes.size());
    const auto start = static_cast<std::uint32_t>(sizes_.length);
    std::uint32_t own_slots = 0;
    root_modules_.clear();
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      const std::span<const double> own =
          parameters.subspan(i * stride, grammar_.letters[symbols[i]].arity);
      ModuleSource& module = root_modules_.emplace_back(ModuleSource{symbols[i]});
      if (templates_.last_phase(symbols[i]) >= phase) {
        module.values = static_cast<std::uint32_t>(values.size());
        module.slot = own_slots++;
        values.insert(values.end(), own.begin(), own.end());
      } else if (!own.empty()) {
        module.constant = own[0];
      }
    }
    const kernels::Template root = templates_.add(root_modules_, kernels::TreeStep::Kind::stop);
    nodes.push_back({root.first_step,
                     0,
                     {static_cast<std::uint32_t>(slots.size()), own_slots},
                     plant,
                     root.records});
    slots[plant] = {plant, 0};
    buds.push_back({start, 0, plant, plant, kOpen, UINT8_MAX});
    for (auto [bud, records] : std::span(templates_.buds).subspan(root.buds.first)) {
      bud.index += start;
      bud.slot = static_cast<std::uint32_t>(slots.size());
      bud.plant = plant;
      buds.push_back(bud);
      slots.push_back({kernels::kAbsent, records});
    }
    if (is_stochastic_) seeds.push_back(seed);
    for (std::size_t k = 0; k < own_constants.size(); ++k)
      constants[k * roots.size() + plant] = own_constants[k];
    starts.push_back(start);
    sizes_.length += root.length;
    sizes_.branches += root.branches;
  }
  upload_at(memory_, steps_, steps_of_rules, templates_.steps);
  upload_at(memory_, nodes_, 0, nodes);
  upload_at(memory_, slots_, 0, slots);
  upload_at(memory_, values_, 0, values);
  buds_.assign(buds);
  seeds_.assign(seeds);
  starts_.assign(starts);
  constants_.assign(constants);
  std::tie(sizes_.nodes, sizes_.slots, sizes_.values) =
      std::tuple(nodes.size(), slots.size(), values.size());
  roots_ = roots.size();
  step_ = step;
  weight_ = weight_of(sizes_);
  length_ = sizes_.length;
  levels_ = {0, roots_};
  if (is_grown()) count_records();
}

/// Where no rule has fired, none will until the rules or the word change.
std::size_t Forest::end_of_idle_steps() const {
  if (buds() == 0) return schedule_.size();
  if (is_fickle_) return step_ + 1;
  const ScheduledStep scheduled = schedule_[step_];
  return scheduled.phase == Phase::production && grammar_.rounds_of(Phase::decomposition) == 0
             ? schedule_.end_of_generations()
             : scheduled.phase_end;
}

bool Forest::grow(std::size_t most, std::uint64_t first_index) {
  const ScheduledStep scheduled = schedule_[step_];
  const auto phase = static_cast<std::size_t>(scheduled.phase);
  const RuleTables& rules = rules_[phase];
  kernels::TreeRound round{rules.table(),
                           {0, first_index, 1.0 * scheduled.generation},
                           {buds_.span(), values_.span(), seeds_.span(), starts_.span(),
                            constants_.span(), scheduled.name},
                           rank_of(scheduled.phase),
                           is_fickle_ ? std::uint8_t{0} : static_cast<std::uint8_t>(1U << phase),
                           successors_[phase].span(),
                           bud_templates_.span(),
                           code_.span(),
                           tokens_.resize(buds_.size())};
  const auto before = engine_.tree().choose_firings(round, growths_);
  const kernels::TreeGrowth growth = memory_.read(before, before.size() - 1);
  if (weight_ + weight_of(growth) > most) return false;
  if (growth.nodes > 0) {
    const kernels::TreeGrowth sizes = std::exchange(sizes_, sizes_ + growth);
    nodes_.grow(sizes_.nodes);
    slots_.grow(sizes_.slots);
    values_.grow(sizes_.values);
    round.frontier.values = values_.span();
    engine_.tree().fire_buds(
        round, before,
        {tree(), sizes, next_buds_.resize(growth.buds), next_starts_.resize(roots_)});
    std::swap(buds_, next_buds_);
    std::swap(starts_, next_starts_);
    weight_ = weight_of(sizes_);
    length_ += growth.length - growth.nodes;
    levels_.push_back(sizes_.nodes);
  }
  if (rules.may_fail()) rules.check_results(scheduled.generation);
  step_ = growth.nodes > 0 ? step_ + 1 : end_of_idle_steps();
  if (is_grown()) count_records();
  return true;
}

void Forest::give_up() {
  for (RuleTables& rules : rules_) rules.forget_fault();
  step_ = SIZE_MAX;
}

WordPart Forest::word() {
  kernels::HostReader<kernels::TreeNode> node_reader(memory_);
  kernels::HostReader<kernels::Slot> slot_reader(memory_);
  kernels::HostReader<double> value_reader(memory_);
  const auto nodes = node_reader.read(nodes_.span().slice(0, sizes_.nodes));
  const auto slots = slot_reader.read(slots_.span().slice(0, sizes_.slots));
  const auto values = value_reader.read(values_.span().slice(0, sizes_.values));
  const std::size_t stride = grammar_.stride();
  WordPart part{step_, {}, std::vector<double>(length_ * stride)};
  std::vector<std::pair<const kernels::TreeNode*, std::span<const ModuleSource>>> open{
      {nodes.data(), root_modules_}};
  while (!open.empty()) {
    auto& [node, rest] = open.back();
    if (rest.empty()) {
      open.pop_back();
      continue;
    }
    const ModuleSource& module = rest[0];
    rest = rest.subspan(1);
    const bool is_bud = module.slot != kernels::kAbsent;
    if (const std::uint32_t child =
            is_bud ? slots[node->slots.first + module.slot].node : kernels::kAbsent;
        child != kernels::kAbsent) {
      open.emplace_back(&nodes[child], templates_.modules_at(nodes[child].first_step));
      continue;
    }
    const std::size_t arity = grammar_.letters[module.symbol].arity;
    for (std::size_t k = 0; k < (is_bud ? arity : std::min<std::size_t>(arity, 1)); ++k)
      part.parameters[part.word.size() * stride + k] =
          module.values == kernels::kAbsent ? module.constant
                                            : values[node->values + module.values + k];
    part.word.push_back(module.symbol);
  }
  return part;
}

void Forest::count_records() {
  for (std::size_t level = levels_.size() - 1; level > 0; --level)
    engine_.tree().sum_records(tree(), {levels_[level - 1], levels_[level]});
  kernels::HostReader<kernels::Slot> reader(memory_);
  offsets_.assign(1, 0);
  for (const kernels::Slot& root : reader.read(slots_.span().slice(0, roots_)))
    offsets_.push_back(offsets_.back() + root.records);
  root_offsets_.assign(offsets_);
}

void Forest::walk(kernels::TreeWalk walk, const TreePasses::Arrays& output) {
  walk.tree = tree();
  walk.steps = steps_.span();
  walk.root_offsets = root_offsets_.span();
  // Each that is put off has a record of its own in the window.
  const std::size_t most =
      std::min<std::size_t>(sizes_.branches, walk.window.end - walk.window.begin + 1);
  for (;;) {
    walk.put_off = put_off_.resize(most);
    walk.put_off_count = put_off_count_.zeroed(1);
    engine_.tree().walk_branches(walk, output);
    const std::uint32_t count = memory_.read(walk.put_off_count, 0);
    if (count == 0) return;
    std::swap(branches_, put_off_);
    walk.branches = branches_.span().slice(0, count);
  }
}

std::pair<std::size_t, std::size_t> Forest::unmatched_brackets() const {
  std::size_t saves = 0;
  std::size_t restores = 0;
  for (const ModuleSource& module : root_modules_) {
    if (module.symbol == kOpen) ++saves;
    if (module.symbol == kClose) saves > 0 ? --saves : ++restores;
  }
  return {saves, restores};
}

}  // namespace lsys
