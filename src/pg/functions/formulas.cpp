// Audiences as data: a tsquery is a Boolean formula, and its words are the labels of sets.
#include "pg/server/server.h"

#include <string_view>

#include "core/report/evaluate.h"
#include "pg/call/operand_cache.h"
#include "pg/datum/labelled_sketches.h"
#include "pg/datum/sketch_datum.h"

extern "C" {
#include "catalog/pg_type.h"
#include "tsearch/ts_type.h"
#include "utils/builtins.h"
}

namespace hll_minhash::pg {
namespace {

// A tsquery is stored in prefix notation, so none of this needs to recurse.
class Query {
 public:
  // Refuses all that a tsquery has beyond labels, AND, OR and NOT.
  explicit Query(TSQuery query);

  // Distinct, and in byte order.
  [[nodiscard]] Span<const std::string_view> labels() const { return labels_; }

  // A set's number is the place of its label. For use inside in_core().
  [[nodiscard]] Formula formula() const;

 private:
  [[nodiscard]] Span<const QueryItem> items() const {
    return {GETQUERY(query_), static_cast<size_t>(query_->size)};
  }
  [[nodiscard]] std::string_view label_of(const QueryOperand& operand) const {
    return {GETOPERAND(query_) + operand.distance, operand.length};
  }

  TSQuery query_;
  Span<std::string_view> labels_;
};

char* cstring_of(std::string_view label) { return pnstrdup(label.data(), label.size()); }

Query::Query(TSQuery query) : query_(query) {
  auto* labels = static_cast<std::string_view*>(palloc(items().size() * sizeof(std::string_view)));
  std::string_view* end = labels;
  for (const QueryItem& item : items()) {
    if (item.type == QI_OPR && item.qoperator.oper == OP_PHRASE) {
      ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                      errmsg("formula must not have a phrase operator such as <->"),
                      errhint("Join labels with &, | and !.")));
    }
    if (item.type == QI_OPR) continue;
    const std::string_view label = *end++ = label_of(item.qoperand);
    if (item.qoperand.weight != 0 || item.qoperand.prefix) {
      ereport(ERROR,
              (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
               errmsg("label \"%s\" must not have a weight or a prefix mark", cstring_of(label)),
               errhint("Put a label that has a colon in single quotes, as in 'plan:a'.")));
    }
  }
  std::sort(labels, end);
  labels_ = {labels, static_cast<size_t>(std::unique(labels, end) - labels)};
}

Formula Query::formula() const {
  using Kind = Formula::Kind;
  Vector<Formula::Token> tokens;
  for (const QueryItem& item : items()) {
    if (item.type == QI_OPR) {
      const int8 oper = item.qoperator.oper;
      tokens.push_back({oper == OP_NOT ? Kind::kNot : (oper == OP_AND ? Kind::kAnd : Kind::kOr)});
    } else {
      const auto* label = std::lower_bound(labels_.begin(), labels_.end(), label_of(item.qoperand));
      tokens.push_back({Kind::kSet, static_cast<uint32_t>(label - labels_.begin())});
    }
  }
  return Formula(tokens);
}

// The sketches of just these labels, which are in byte order.
Elements sketches_of(Span<const std::string_view> labels, const LabelledSketches& given) {
  auto* values = static_cast<Datum*>(palloc(labels.size() * sizeof(Datum)));
  auto* nulls = static_cast<bool*>(palloc(labels.size() * sizeof(bool)));
  const auto label_at = [&](size_t place) { return text_of(given.labels.values[place]); };
  const size_t* place = given.by_label;
  const size_t* end = place + given.labels.values.size();
  for (size_t i = 0; i < labels.size(); ++i) {
    while (place != end && label_at(*place) < labels[i]) ++place;
    if (place == end || label_at(*place) != labels[i]) {
      ereport(ERROR,
              (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
               errmsg("formula has the unknown label \"%s\"", cstring_of(labels[i])),
               errhint("To count a label without rows as empty, gather the arguments with "
                       "hll_minhash_sets_agg(label, sketch, hll_minhash_labels(formula)).")));
    }
    values[i] = given.sketches.values[*place];
    nulls[i] = given.sketches.nulls[*place];
  }
  return {given.sketches.type, {values, labels.size()}, nulls};
}

}  // namespace

SQL_FUNCTION(hll_minhash_labels) {
  const Span<const std::string_view> labels = Query(PG_GETARG_TSQUERY(0)).labels();
  auto* texts = static_cast<Datum*>(palloc(labels.size() * sizeof(Datum)));
  std::transform(labels.begin(), labels.end(), texts, [](std::string_view label) {
    return PointerGetDatum(cstring_to_text_with_len(label.data(), static_cast<int>(label.size())));
  });
  PG_RETURN_ARRAYTYPE_P(
      construct_array(texts, static_cast<int>(labels.size()), TEXTOID, -1, false, TYPALIGN_INT));
}

SQL_FUNCTION(hll_minhash_evaluate) {
  const Query query(PG_GETARG_TSQUERY(0));
  const Elements sketches =
      sketches_of(query.labels(), labelled_arguments(fcinfo, 1, kReportLimit));
  return in_core([&] {
    const Formula formula = query.formula();
    return sketch_datum(evaluate(formula, read_operands(fcinfo, sketches)));
  });
}

}  // namespace hll_minhash::pg
