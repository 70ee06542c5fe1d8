// A jsonb value hashes as a letter for its kind, then the hashes of its contents.
#include "pg/value/rule.h"

extern "C" {
#include "miscadmin.h"
#include "utils/jsonb.h"
}

namespace hll_minhash::pg {
namespace {

// Walks a document once, in order.
// NOLINTBEGIN(misc-no-recursion): Scope::inside() bounds the depth
class JsonReader {
 public:
  explicit JsonReader(Jsonb* document) : iterator_(JsonbIteratorInit(&document->root)) {}

  // The iterator frees itself as it passes the end of the document.
  Hash hash_document(Scope scope) {
    advance();
    if (token_ != WJB_BEGIN_ARRAY || !value_.val.array.rawScalar) return hash_value(scope);
    advance();  // a lone scalar is stored in an array of one
    const Hash hash = hash_value(scope);
    advance();
    return hash;
  }

 private:
  JsonbIteratorToken advance() {
    CHECK_FOR_INTERRUPTS();
    token_ = JsonbIteratorNext(&iterator_, &value_, false);
    return token_;
  }

  [[nodiscard]] Hash hash_string(Seed seed) const {
    const auto& string = value_.val.string;
    return hash_characters(bytes_of({string.val, static_cast<size_t>(string.len)}), seed);
  }

  // A sum has no order. The stored order of keys depends on the server's encoding.
  uint64_t sum_members(Scope scope) {
    uint64_t sum = 0;
    while (advance() != WJB_END_OBJECT) {
      const Hash key = hash_string(scope.seed);
      advance();
      sum += HashStream(scope.seed).word(key).word(hash_value(scope)).hash();
    }
    return sum;
  }

  // Hashes the value that begins at the current token, and stops on its last.
  Hash hash_value(Scope scope) {
    HashStream form(scope.seed);
    switch (value_.type) {
      case jbvNull:
        form.byte('z');
        break;
      case jbvBool:
        form.byte(value_.val.boolean ? 't' : 'f');
        break;
      case jbvNumeric:
        form.byte('n').word(rules::of_numeric(PointerGetDatum(value_.val.numeric), scope));
        break;
      case jbvString:
        form.byte('s').word(hash_string(scope.seed));
        break;
      case jbvObject:
        form.byte('o').word(sum_members(scope.inside()));
        break;
      case jbvArray:
        form.byte('a');
        for (const Scope inside = scope.inside(); advance() != WJB_END_ARRAY;) {
          form.word(hash_value(inside));
        }
        break;
      default:
        elog(ERROR, "unexpected kind of jsonb value: %d", static_cast<int>(value_.type));
    }
    return tagged(form, Tag::kJson);
  }

  JsonbIterator* iterator_;
  JsonbIteratorToken token_ = WJB_DONE;
  JsonbValue value_{};
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Hash rules::of_jsonb(Datum value, Scope scope) {
  return hash_detoasted<Jsonb>(
      value, [&](Jsonb* document) { return JsonReader(document).hash_document(scope); });
}

}  // namespace hll_minhash::pg
