#include "geometry/limbs.hpp"

namespace lsys {

void LimbJoiner::add(const Segment3<double>& line, const kernels::Attributes& attributes,
                     std::int64_t layer) {
  constexpr std::size_t kMostSearched = 4;
  const kernels::Vector3 from{line.x0, line.y0, line.z0};
  const kernels::Vector3 to{line.x1, line.y1, line.z1};
  kernels::Limb limb = kernels::Limb::between(from, to, attributes, {0, 0, -1});
  limb.index = segments_++;
  limb.layer = layer;
  if (from == to) return sink_(limb, -1);

  while (!open_.empty() && open_.back().own.limb.attributes.depth > attributes.depth)
    close(nullptr);
  // The depths do not tell which branches have ended since.
  const auto last_searched =
      open_.rbegin() + static_cast<std::ptrdiff_t>(std::min(open_.size(), kMostSearched));
  const auto found = std::find_if(open_.rbegin(), last_searched, [&](const Open& one) {
    return starts_at(from, to, one.own.limb.to);
  });
  const bool has_parent = found != last_searched;
  for (auto ended = has_parent ? found - open_.rbegin() : 0; ended > 0; --ended) close(nullptr);

  float v = 0;
  if (has_parent) {
    const kernels::Limb& parent = open_.back().own.limb;
    const float nearness = std::max(1 + parent.axis.dot(limb.axis), 1e-3F);
    const kernels::Triple<float> carried =
        parent.across - (parent.axis + limb.axis) * (parent.across.dot(limb.axis) / nearness);
    limb.across = kernels::Limb::between(from, to, attributes, carried.as<double>()).across;
    v = parent.end.v;
  }
  limb.texture =
      attributes.lag != 0 || library_ == nullptr ? attributes.lag : library_->texture_of_limbs;
  limb.wrap_from(v, half_step_,
                 limb.texture > 0 ? library_->textures[limb.texture - 1].aspect() : 1);
  const bool follows = !open_.empty() && open_.back().own.limb.attributes.depth == attributes.depth;
  if (follows) close(has_parent ? &limb : nullptr);
  open_.push_back({{limb}, has_parent && !follows});
}

void LimbJoiner::inherit(Joined& parent, kernels::Limb& heir) const {
  constexpr float kSharpestCosine = 0.4F;
  constexpr double kMostOfASegment = 0.45;
  kernels::Limb& limb = parent.limb;
  parent.heir = static_cast<std::int64_t>(heir.index);
  const float start_slope = limb.start.slope;
  limb.taper_to(heir.start.width, half_step_);
  if (limb.has_foot == 0) limb.start.slope = start_slope;
  const float cosine = std::min(limb.axis.dot(heir.axis), 1.0F);
  if (cosine < kSharpestCosine ||
      heir.start.width * half_step_ * std::sqrt((1 - cosine) / (1 + cosine)) >
          kMostOfASegment * std::min(limb.length(), heir.length()))
    return;
  const kernels::Triple<float> middle = limb.axis + heir.axis;
  limb.end.plane = heir.start.plane = middle * (1 / middle.length());
  heir.start.slope = limb.end.slope;
  limb.has_tip = heir.has_foot = 0;
}

void LimbJoiner::close(kernels::Limb* sequel) {
  Open last = open_.back();
  open_.pop_back();
  if (sequel != nullptr && (!last.widest || sequel->start.width >= last.widest->limb.start.width)) {
    inherit(last.own, *sequel);
  } else if (last.widest) {
    inherit(last.own, last.widest->limb);
  }
  if (last.widest) sink_(last.widest->limb, last.widest->heir);
  if (last.is_child) {
    std::optional<Joined>& widest = open_.back().widest;
    if (!widest) return void(widest = last.own);
    if (last.own.limb.start.width > widest->limb.start.width) std::swap(*widest, last.own);
  }
  sink_(last.own.limb, last.own.heir);
}

void LimbJoiner::finish() {
  while (!open_.empty()) close(nullptr);
}

}  // namespace lsys
