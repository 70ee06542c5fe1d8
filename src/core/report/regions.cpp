#include "core/report/regions.h"

#include <algorithm>
#include <numeric>

namespace hll_minhash {
namespace {

struct Node : Region {
  double variance;
  uint32_t keys;  // under the threshold of the set that is being added
  uint32_t hits;  // those of them that the set holds
  uint32_t next;  // the node that they move to
};

// A size, cut by a share that rests on so many keys.
struct Part {
  Part(double whole, const Share& share, uint32_t keys)
      : size(whole * share.estimate()), noise(keys == 0 ? 0 : size * (whole - size) / keys) {}

  double size;
  double noise;  // the variance that the share gives it
};

// Most regions of a large diagram have a key or two, and share the same few bounds.
class ShareBounds {
 public:
  const Bounded& of(const Share& share, uint32_t hits, uint32_t keys) {
    const bool is_few = keys > 0 && keys < kFew;
    std::optional<Bounded>& known = known_[is_few ? keys * kFew + hits : 0];
    if (!is_few || !known) known = share.bounded();
    return *known;
  }

 private:
  static constexpr size_t kFew = 8;
  std::array<std::optional<Bounded>, kFew * kFew> known_;
};

class Splitter {
 public:
  Splitter(const Operands& operands, bool keep_empty)
      : operands_(operands),
        keep_empty_(keep_empty),
        index_(operands, KeyIndex::kUnderOwnThreshold),
        node_of_(index_.keys().size(), kOutside),
        nodes_(1, Node{}) {}

  void add(size_t set);
  [[nodiscard]] Vector<Region> regions() const;

 private:
  static constexpr uint32_t kOutside = 0;  // the node of the values in no set so far

  void lower_threshold(Key threshold);
  void split_exactly(Members bit);
  void split_by_shares(size_t set, Members twin);
  void add_node(size_t from, const Node& node);

  const Operands& operands_;
  bool keep_empty_;
  KeyIndex index_;
  Vector<uint32_t> node_of_;  // for each key
  Vector<Node> nodes_;
  Vector<size_t> added_;
  Vector<size_t> live_keys_;  // of each added set, how many are under the threshold
  Key threshold_ = kMaxKey;
};

void Splitter::add(size_t set) {
  const Operand& operand = operands_[set];
  if (!operand.is(Form::kExact)) lower_threshold(operand.sample().threshold);
  const Span<const KeyIndex::Number> keys = index_.numbers_of(set);
  for (Node& node : nodes_) node.hits = 0;
  for (const KeyIndex::Number key : keys) ++nodes_[node_of_[key]].hits;

  if (operand.is(Form::kExact)) {
    split_exactly(Members{1} << set);
  } else {
    const bool has_twin =
        !added_.empty() && compare(operand.sketch(), operands_[added_.back()].sketch()) == 0;
    split_by_shares(set, has_twin ? Members{1} << added_.back() : 0);
  }
  for (const KeyIndex::Number key : keys) node_of_[key] = nodes_[node_of_[key]].next;
  added_.push_back(set);
  live_keys_.push_back(keys.size());
}

// The keys that a set's sample does not reach can no longer be told apart, and leave their nodes.
void Splitter::lower_threshold(Key threshold) {
  threshold_ = threshold;
  for (size_t i = 0; i < added_.size(); ++i) {
    const size_t live = index_.numbers_of(added_[i], threshold).size();
    for (const auto key : index_.numbers_of(added_[i]).first(live_keys_[i]).subspan(live)) {
      const uint32_t node = std::exchange(node_of_[key], kOutside);
      if (node != kOutside) --nodes_[node].keys;
    }
    live_keys_[i] = live;
  }
}

// Moves the hits of a node to a new one.
void Splitter::add_node(size_t from, const Node& node) {
  if (from != kOutside) nodes_[from].keys -= nodes_[from].hits;
  if (node.keys == 0 && node.size == 0 && !keep_empty_) return;
  nodes_[from].next = static_cast<uint32_t>(nodes_.size());
  nodes_.push_back(node);
}

void Splitter::split_exactly(Members bit) {
  for (size_t i = 0, count = nodes_.size(); i < count; ++i) {
    Node& node = nodes_[i];
    const auto hits = static_cast<double>(node.hits);
    if (i != kOutside) node.bounds = Bounded::exactly(node.size -= hits);
    add_node(i, {{node.members | bit, hits, Bounded::exactly(hits)}, 0, node.hits, 0, 0});
  }
}

// Each region gives the set the share of it that its keys show, and the set's own region is the
// share of the set's count that is new. Where there is no key, the set is taken to hold nothing of
// the region, unless the region is in `twin`, a set with the same sketch.
//
// The parts then miss the set's count by some gap. Each takes up as much of the gap as its noise
// explains, so a small region beside a large one is hardly moved.
void Splitter::split_by_shares(size_t set, Members twin) {
  const Bounded count = operands_[set].bounded_size();
  Node& outside = nodes_[kOutside];
  const auto own_keys = static_cast<uint32_t>(index_.numbers_of(set).size());
  outside = {{0, count.estimate, count}, variance_of(count), own_keys, outside.hits, 0};

  const auto share_of = [&](const Node& node) {
    const bool is_held = twin != 0 ? (node.members & twin) != 0 : node.members == 0;
    return Share(node.hits, node.keys, threshold_, is_held ? 1 : 0);
  };
  double gap = count.estimate;
  double gap_variance = 0;
  for (const Node& node : nodes_) {
    const double share = share_of(node).estimate();
    const Part part(node.size, share_of(node), node.keys);
    const double exposure = node.members == 0 ? 1 - share : share;
    gap -= part.size;
    gap_variance += part.noise + exposure * exposure * node.variance;
  }

  ShareBounds bounds;
  for (size_t i = 0, before = nodes_.size(); i < before; ++i) {
    if (i % 4096 == 0) host().poll();
    Node& node = nodes_[i];
    const Share share = share_of(node);
    const Part part(node.size, share, node.keys);
    const double moved = part.noise > 0 ? gap * part.noise / gap_variance : 0;
    const double in = share.estimate();
    const Node inside{
        {node.members | Members{1} << set, std::clamp(part.size + moved, 0.0, node.size),
         product(node.bounds, bounds.of(share, node.hits, node.keys))},
        in * in * node.variance + part.noise,
        node.hits,
        0,
        0};
    node.size -= inside.size;
    node.bounds =
        product(node.bounds, bounds.of(share.complement(), node.keys - node.hits, node.keys));
    node.variance = (1 - in) * (1 - in) * node.variance + part.noise;
    add_node(i, inside);
  }
}

Vector<Region> Splitter::regions() const { return {nodes_.begin() + 1, nodes_.end()}; }

}  // namespace

Vector<Region> split_into_regions(const Operands& operands, bool keep_empty) {
  Vector<size_t> order(operands.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](size_t i, size_t j) {
    const auto depth = [](const Operand& x) {
      return std::pair(x.is(Form::kExact), x.sample().threshold);
    };
    const Operand& a = operands[i];
    const Operand& b = operands[j];
    return depth(a) != depth(b) ? depth(a) > depth(b) : is_smaller(a, b);
  });

  Splitter splitter(operands, keep_empty);
  for (const size_t set : order) {
    host().poll();
    splitter.add(set);
  }
  return splitter.regions();
}

}  // namespace hll_minhash
