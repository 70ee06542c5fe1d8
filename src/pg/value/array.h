// The hashes of an array's elements, one for each, as against the one hash of the whole array.
#pragma once

#include "pg/server/server.h"

#include "pg/value/rule.h"

extern "C" {
#include "utils/array.h"
#include "utils/arrayaccess.h"
}

namespace hll_minhash::pg {

// For use outside in_core(). It takes and refuses the element types that hll_minhash_add_agg does.
class ElementHashes {
 public:
  // The argument is an array of any type and dimensions. NULL counts as an empty one.
  ElementHashes(FunctionCallInfo fcinfo, int argument, Seed seed = Seed());

  // For a function that adds the elements to a sketch. See first_values.h.
  void check_first_elements(FunctionCallInfo fcinfo, int argument) const;

  // Hashes the next elements that are not NULL, as many as fit. Gives none at the array's end.
  Span<const Hash> next(Span<Hash> room);

  // The hashes as an array of that 8-byte type, in the same shape and with the same NULLs.
  [[nodiscard]] ArrayType* to_array(Oid hash_type) const;

 private:
  struct ElementType {
    Oid oid;
    Rule rule;
    int16 length;
    bool by_value;
    char alignment;
  };

  static ElementType element_type(FunctionCallInfo fcinfo, Oid oid);

  Datum next_element(array_iter& iterator, int index, bool& is_null) const;

  Scope scope_;
  AnyArrayType* array_ = nullptr;
  ElementType type_{};
  array_iter iterator_{};
  int count_ = 0;
  int done_ = 0;
};

}  // namespace hll_minhash::pg
