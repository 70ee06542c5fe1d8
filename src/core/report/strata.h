// The method behind the Venn, frequency and reach tables, and behind formulas: the values of many
// sets are divided into strata by one set after another. A report chooses the strata, such as "in
// two sets so far".
//
// The sets come roughly from the highest threshold to the lowest, so a stratum's keys under the
// next set's threshold are a uniform sample of it, and the share of them that the set holds is an
// unbiased estimate. Exact sets come first, and a stratum is only ever divided, so they limit every
// result.
//
// A stratum with no such key takes the share of a superset: the first set that held most of it and
// has a key low enough. With no superset, the set is taken to hold none of it. Only these guesses
// are calibrated to the set's own count, so their errors stay out of the strata that have keys.
#pragma once

#include <optional>

#include "core/report/key_index.h"

namespace hll_minhash {

class Strata {
 public:
  using Number = uint32_t;

  // The values that are in no set so far. The others are numbered as the report opens them.
  static constexpr Number kOutside = 0;

  // What a set holds of one stratum.
  struct Part {
    Number from;
    Number to;  // for the report to fill in: `from`, another stratum, or a new one
    double size;
    bool is_whole;  // the stratum has nothing else
  };

  // Both must outlive the strata.
  Strata(const Operands& operands, const KeyIndex& index);

  // The best order to take the sets in. It does not depend on theirs, but for equal sketches. In
  // any order, a set counts only by its keys under the lowest threshold so far.
  [[nodiscard]] Span<const size_t> order() const { return order_; }

  // Each set is split_by() once, and then its parts are moved. There are then `count` strata. The
  // parts ascend by stratum, and leave out the strata of which the set holds nothing.
  Span<Part> split_by(size_t set);
  void move_parts(size_t count);

  // Between those two calls: what the keys say of the set's share of a stratum. For kOutside it is
  // the share of the set that is new.
  [[nodiscard]] Share share_of(Number stratum) const;

  // Between them too: the set's part of any stratum, even an empty one. It is valid until the move.
  Part& part_of(Number stratum);
  Span<Part> parts() { return parts_; }

  // And this, for a stratum that is most of one set: corrects its part by what that set's registers
  // say beside the new set's, as the operators do. It is dear. Returns whether it applied, and if
  // the stratum is all of that set, gives the bounds of the share.
  bool compare_registers(Number stratum, std::optional<Bounded>* share = nullptr);

  // After every move, or after none: gives each stratum a new number under `count`. Those that
  // share one are merged, and those given kOutside are forgotten.
  void renumber(Span<const Number> numbers, size_t count);

  [[nodiscard]] size_t count() const { return strata_.size(); }
  [[nodiscard]] double size_of(Number stratum) const { return strata_[stratum].size; }
  [[nodiscard]] size_t keys_in(Number stratum) const { return strata_[stratum].keys; }

  // Of all the sets so far.
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  [[nodiscard]] Key threshold() const { return threshold_; }

  // After the last set: the sample of the strata from this one on, which is not kOutside. If all
  // the sets are exact, it holds positions.
  [[nodiscard]] Sample sample_from(Number first) const;

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Stratum {
    double size = 0;
    double values_per_key = 0;  // when it was first sampled
    double held = 0;            // by the last set
    uint32_t keys = 0;
    uint32_t superset = kNone;  // the last link of a list
    uint32_t source = kNone;    // the set that brought most of it in from outside

    void absorb(const Stratum& other);
  };

  // A link in the list of the sets that hold most of a stratum.
  struct Superset {
    uint32_t set;
    uint32_t earlier;
    Key lowest_key;
  };

  // How far a set's keys reach under the threshold of the set that is being added.
  struct Live {
    size_t set;
    size_t keys;
    Key highest;  // 0 if there is none
  };

  void lower_threshold(Key threshold);
  void count_hits();
  void split_exactly();
  void split_as_before();
  void split_by_shares();
  void calibrate_guesses();
  void round_guesses();
  void add_part(Number stratum, double size);
  [[nodiscard]] KeySpan drawn_keys_of(size_t set) const;
  [[nodiscard]] Share share_of_set(size_t set) const;
  [[nodiscard]] double share_of_superset(uint32_t link);
  [[nodiscard]] uint32_t with_superset(uint32_t link);
  [[nodiscard]] uint32_t partner_for(Number stratum) const;

  const Operands& operands_;
  const KeyIndex& index_;
  Vector<size_t> order_;
  Vector<Stratum> strata_;
  Vector<Number> stratum_of_;  // for each key; kOutside once a threshold is under it
  Vector<Live> live_;          // for each set so far, in order
  Vector<Superset> supersets_;
  Vector<KeyIndex::Number> placed_;  // the keys that were in a stratum at the last renumbering
  Key threshold_ = kMaxKey;
  bool is_exact_ = true;

  // Of the set that is being added.
  size_t set_ = 0;
  Vector<Number> key_strata_;       // for each of its keys, the stratum that it is in
  Vector<uint32_t> hits_;           // for each stratum, its keys that the set holds
  Vector<Number> destination_;      // for each stratum with a hit
  Vector<double> superset_shares_;  // for each set; negative until it is needed
  Vector<Part> parts_;
  Vector<uint32_t> part_places_;  // for each stratum; empty until it is needed
};

}  // namespace hll_minhash
