// The index's storage parameter. Only a search reads it, so it can change without a rebuild.
#include "pg/index/access_method.h"

extern "C" {
#include "access/reloptions.h"
}

namespace hll_minhash::pg {
namespace {

constexpr double kDefaultOptimism = 2;
constexpr double kMostOptimism = 100;

struct Options {
  int32 varlena_header;
  double optimism;
};

}  // namespace

bytea* parse_options(Datum options, bool validate) {
  local_relopts known;
  init_local_reloptions(&known, sizeof(Options));
  add_local_real_reloption(&known, "optimism",
                           "Standard errors by which a row may beat its entry and come in order",
                           kDefaultOptimism, 0, kMostOptimism, offsetof(Options, optimism));
  return static_cast<bytea*>(build_local_reloptions(&known, options, validate));
}

double optimism_of(Relation index) {
  const auto* options = reinterpret_cast<const Options*>(index->rd_options);
  return options != nullptr ? options->optimism : kDefaultOptimism;
}

}  // namespace hll_minhash::pg
