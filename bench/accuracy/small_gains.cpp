// The gains of small sets that follow a large one on a reach curve, where each rests on few keys.
// They are set beside the separate differences, `set - large`, and beside the keys alone. And what
// a coarse sketch does to the rest of a curve.
#include "audiences.h"
#include "core/estimate/comparison.h"
#include "core/report/reach.h"
#include "studies.h"

namespace hll_minhash::accuracy {
namespace {

// Errors over the truth. The keys' first gain is the one that they make highest.
struct Scores {
  Comparative first{1};    // beside the keys'
  Comparative each{1.05};  // beside the differences'
  Comparative sum{1.05};   // the same
};

void add_trial(const Audiences& sets, Scores& scores) {
  const Operands& operands = sets.operands();
  const Operand& large = operands.front();
  const std::vector<Audiences::Truth> truths =
      sets.truths_by([](const std::vector<int>& in) { return in.front(); });

  const Vector<ReachRow> rows = reach_curve(operands, Confidence(0.95));
  double most_by_keys = -1;
  double error_of_most = 0;
  double ours = 0;
  double theirs = 0;
  double truth = 0;
  for (const ReachRow& row : Span<const ReachRow>(rows).subspan(1)) {
    const Operand& set = operands[row.operand];
    const double gain = truths[row.operand].size;
    const double difference = Comparison(set, large).difference_of(set);
    scores.each.add((row.added - gain) / set.size(), (difference - gain) / set.size());
    ours += row.added;
    theirs += difference;
    truth += gain;

    const Share share(sample_of_first_only(set.sample(), large.sample()), set.sample().keys);
    const double by_keys = set.size() * share.estimate();
    if (by_keys <= most_by_keys) continue;
    most_by_keys = by_keys;
    error_of_most = by_keys / gain - 1;
  }
  scores.first.add(rows[1].added / truths[rows[1].operand].size - 1, error_of_most);
  scores.sum.add(ours / truth - 1, theirs / truth - 1);
}

// Two sets of a million share half, and a third lies inside the first. Its sketch is a coarse one.
void study_coarse_set(Report& report, Params params, int trials) {
  Limit limit("A coarse set that adds nobody raises the others' RMS error at most 1.05 times");
  const auto people = [params](double count) { return part_of(params.k(), count / 8192); };
  const auto coarsen = [](Sketch built, int set) {
    return set == 2 ? fold(std::move(built), {8, 128}) : built;
  };
  for (const int64_t inside : {people(1000), people(200'000)}) {
    const int64_t half = people(500'000);
    const Population population{
        "", 3, {{{0}, half - inside}, {{0, 1}, half}, {{1}, half}, {{0, 2}, inside}}};
    Comparative errors(1.05);
    for (int trial = 0; trial < trials; ++trial) {
      Operands sets = Audiences(trial, population, {"", {params}, false, coarsen}).operands();
      const Vector<ReachRow> with_it = reach_curve(sets, Confidence(0.95));
      sets.pop_back();
      const Vector<ReachRow> without = reach_curve(sets, Confidence(0.95));
      for (const int step : {0, 1}) {
        const auto truth = static_cast<double>((2 + step) * half);
        errors.add(with_it[step].reach.estimate - truth, without[step].reach.estimate - truth);
      }
    }
    limit.check(errors.may_be_within_limit(), text("%ld people", inside), errors.ratio());
  }
  report.conclude(limit);
}

void study_small_gains(Report& report) {
  const Params params = report.is_quick() ? Params(12, 2048) : Params();
  const int trials = report.is_quick() ? 50 : 200;

  // The sets have 49 keys under the large one's threshold at the default k.
  const auto population = [&](const char* name, const std::vector<double>& shares) {
    return beside_a_large_set(name, params.k(), 12'000, shares);
  };
  const std::vector<Population> equal{population("10 equal", std::vector(10, 0.5)),
                                      population("20 equal", std::vector(20, 0.5))};
  const std::vector<Population> different{
      population("10 spread widely", {0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95}),
      population("10 spread a little", {0.37, 0.4, 0.43, 0.46, 0.49, 0.52, 0.55, 0.58, 0.61, 0.64}),
      population("1 apart from 9", {0.3, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5}),
      population("5 inside and 5 outside", {0, 0, 0, 0, 0, 1, 1, 1, 1, 1})};

  Table table = report.table("small_gains",
                             "sets;first_bias;first_bias_by_keys;first_rms;first_rms_by_keys;rms;"
                             "rms_of_differences;sum_rms;sum_rms_of_differences");
  Limit halved("Equal small sets: the first gain has at most half the selection bias of the keys'");
  Limit first("Any small sets: the first gain's RMS error is no higher than the keys'");
  Limit each("Their gains' RMS error is at most 1.05 times the separate differences'");
  Limit sum("So is that of the gains' sum");
  for (const auto* populations : {&equal, &different}) {
    for (const Population& sets : *populations) {
      Scores scores;
      for (int trial = 0; trial < trials; ++trial) {
        add_trial({trial, sets, {"", {params}, false}}, scores);
        if (!report.is_quick()) show_progress(sets.name.c_str(), trial, trials);
      }
      const double bias = scores.first.ours().bias().value();
      const double by_keys = scores.first.theirs().bias().value();
      table.row(sets.name, bias, by_keys, scores.first.ours().rms(), scores.first.theirs().rms(),
                scores.each.ours().rms(), scores.each.theirs().rms(), scores.sum.ours().rms(),
                scores.sum.theirs().rms());
      if (populations == &equal) halved.check(bias <= by_keys / 2, sets.name, bias / by_keys);
      first.check(scores.first.may_be_within_limit(), sets.name, scores.first.ratio());
      each.check(scores.each.may_be_within_limit(), sets.name, scores.each.ratio());
      sum.check(scores.sum.may_be_within_limit(), sets.name, scores.sum.ratio());
    }
  }
  for (const Limit* limit : {&halved, &first, &each, &sum}) report.conclude(*limit);
  study_coarse_set(report, params, trials / 2);
}

const Registration small_gains_study("small-gains", study_small_gains);

}  // namespace
}  // namespace hll_minhash::accuracy
