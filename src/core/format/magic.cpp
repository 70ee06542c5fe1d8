#include "core/format/magic.h"

#include "core/format/format.h"

namespace hll_minhash {
namespace {

const char* hint_for_sketch(uint8_t found) {
  if (found == kTallyMagic) {
    return "These are a tally's bytes. Cast them to hll_minhash_tally, and get its sketch with "
           "hll_minhash_members().";
  }
  if (found >= 1 && found <= 3) {
    return "Convert a DataSketches theta sketch with hll_minhash_from_theta().";
  }
  const bool from_hll = found >= 0x10 && found <= 0x14;
  return from_hll ? "Convert a postgresql-hll value with hll_minhash_from_hll()." : "";
}

const char* hint_for_tally(uint8_t found) {
  return found == kSketchMagic ? "These are a sketch's bytes, and a sketch holds no amounts. Build "
                                 "a tally from the rows with hll_minhash_tally_agg()."
                               : "";
}

}  // namespace

void read_magic(ByteReader& in, uint8_t expected) {
  const bool is_sketch = expected == kSketchMagic;
  const char* subject = is_sketch ? "sketch" : "tally";
  if (in.left() == 0) {
    throw Error(Fault::kInvalidBytes, "%s has no bytes", subject)
        .with_hint(is_sketch
                       ? "The sketch of no values is hll_minhash_empty()."
                       : "The tally of no rows is what hll_minhash_tally_agg() gives for none.");
  }
  const auto found = in.read<uint8_t>();
  if (found == expected) return;
  throw Error(Fault::kInvalidBytes, "not a %s: first byte is 0x%02x, expected 0x%02x", subject,
              found, expected)
      .with_hint("%s", is_sketch ? hint_for_sketch(found) : hint_for_tally(found));
}

void read_state_heading(ByteReader& in, uint8_t expected) {
  if (const auto found = in.read<uint8_t>(); found != expected) {
    throw Error(Fault::kInvalidBytes,
                "not an aggregate state: first byte is 0x%02x, expected 0x%02x", found, expected);
  }
  check_version(in.read<uint8_t>(), "aggregate state");
}

}  // namespace hll_minhash
