// The stored form of a sketch, read whole and by prefix.
#include "core/estimate/count.h"
#include "core/format/format.h"
#include "mutator.h"

namespace hll_minhash::fuzz {
namespace {

// A count or a union reads the front of a value without the rest. The prefix is copied, so that
// ASan sees a read past it.
void read_prefix(ByteSpan bytes, const std::optional<Sketch>& whole) {
  const Hash choice = hash_bytes(bytes);
  const ByteSpan front = bytes.first(std::min(bytes.size(), Header::kLongest));
  const Header header = SketchView(front, bytes.size()).header();
  const size_t least = std::max(header.samples_offset, front.size());
  const Bytes prefix(bytes.begin(), bytes.begin() + least + choice % (bytes.size() - least + 1));
  const SketchView view(prefix, bytes.size());

  const Bytes counted(bytes.begin(), bytes.begin() + std::max(view.summary_bytes(), front.size()));
  const double size = count(SketchView(counted, bytes.size()).summary());
  REQUIRE(std::isfinite(size) && (!whole || size == count(summary_of(*whole))));

  const Key ceiling = header.threshold - (choice >> (20 + choice % 44)) % (header.threshold + 1);
  REQUIRE(view.likely_bytes(ceiling) <= bytes.size());
  const std::optional<Sketch> part = view.read_up_to(ceiling);
  if (part && whole && whole->form == Form::kEstimated) {
    const KeySpan expected = keys_up_to(whole->sample.keys, ceiling);
    REQUIRE(part->sample.keys == Vector<Key>(expected.begin(), expected.end()));
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteSpan bytes(data, size);
  const std::optional<Sketch> sketch = parse(decode, bytes);
  try {
    read_prefix(bytes, sketch);
  } catch (const Error&) {
    REQUIRE(!sketch);
  }
  if (!sketch) return 0;
  REQUIRE(encode(*sketch) == Bytes(bytes.begin(), bytes.end()));
  exercise(*sketch);
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size,
                                          unsigned seed) {
  return mutate_input({data, max_size}, size, seed, decode, [](Sketch sketch, Random& random) {
    mutate(sketch, random);
    return encode(sketch);
  });
}

}  // namespace hll_minhash::fuzz
