#include "core/format/sketch_list.h"

#include "core/base/byte_stream.h"
#include "core/format/format.h"

namespace hll_minhash {

Bytes encode_list(const Vector<Sketch>& sketches) {
  ByteWriter out(1);
  out.write(static_cast<uint8_t>(sketches.size()));
  for (const Sketch& sketch : sketches) {
    const Bytes bytes = encode(sketch);
    out.write(static_cast<uint32_t>(bytes.size()));
    out.append(bytes);
  }
  return out.finish();
}

Vector<Sketch> decode_list(ByteSpan bytes) {
  ByteReader in(bytes, "list of sketches");
  Vector<Sketch> sketches;
  for (auto left = in.read<uint8_t>(); left > 0; --left) {
    host().poll();
    sketches.push_back(decode(in.take(in.read<uint32_t>())));
  }
  in.expect_end();
  return sketches;
}

}  // namespace hll_minhash
