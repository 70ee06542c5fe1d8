// postgresql-hll's storage format. It is loose enough for libFuzzer's own mutations to stay valid.
#include "core/format/hll/storage.h"
#include "invariants.h"

namespace hll_minhash::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (const std::optional<Sketch> sketch = parse(from_hll, ByteSpan(data, size))) {
    REQUIRE(sketch->params.k() == 0 && sketch->form != Form::kDerived);
    exercise(*sketch);
  }
  return 0;
}

}  // namespace hll_minhash::fuzz
