// How a function was given its values, which decides the words of a hint.
#pragma once

namespace hll_minhash::pg {

enum class Given { kValue, kElements };

// What to pass in place of the argument, for the same sketch with no notice.
constexpr const char* hashed_form(Given given) {
  return given == Given::kValue ? "hll_minhash_hash(value)" : "hll_minhash_hash_array(elements)";
}

}  // namespace hll_minhash::pg
