#include "core/algebra/difference.h"
#include "core/algebra/two_sketches.h"
#include "core/estimate/comparison.h"
#include "pair_trial.h"
#include "report.h"
#include "scenarios.h"

namespace hll_minhash::accuracy {
namespace {

using ParamsPair = std::pair<Params, Params>;

std::vector<ParamsPair> params_pairs(bool is_quick) {
  std::vector<ParamsPair> pairs{
      {{4, 16}, {4, 16}}, {{10, 256}, {10, 256}}, {{10, 0}, {10, 0}}, {{12, 1024}, {8, 64}}};
  if (is_quick) return pairs;
  pairs.insert(pairs.end(), {{{14, 8192}, {14, 8192}},
                             {{14, 16}, {14, 16}},
                             {{4, 1024}, {4, 1024}},
                             {{4, 0}, {4, 0}},
                             {{8, 64}, {14, 8192}},
                             {{8, 2048}, {14, 0}}});
  return pairs;
}

std::vector<Answer> answers_for(Pieces& pieces, const Shape& shape, const ParamsPair& params) {
  const Operand a(union_of(pieces.sketch({0, shape.both}, params.first),
                           pieces.sketch({1, shape.a - shape.both}, params.first)));
  const Operand b(pieces.sketch({0, shape.b}, params.second));
  const Comparison comparison(a, b);

  const char* family = "Intersection";
  if (shape.b >= 1000 * shape.a) family = "Intersection, size ratio 1,000 to 100,000";
  if (shape.both == 0) family = "Intersection of disjoint sets";
  std::vector<Answer> answers{
      {family, comparison.bounded_intersection(), shape.truth(), false, comparison.matches()},
      {"Jaccard index", comparison.bounded_jaccard().value(), shape.truth() / shape.either(), true,
       comparison.matches()},
      {"Containment", comparison.bounded_containment(a).value(),
       shape.truth() / static_cast<double>(shape.a), true},
      {"Containment", comparison.bounded_containment(b).value(),
       shape.truth() / static_cast<double>(shape.b), true}};
  if (params.first.k() == 0 || params.second.k() == 0) return answers;

  const auto add_difference = [&](const Operand& kept, const Operand& removed, int64_t size) {
    const Operand rest(difference(kept, removed));
    answers.push_back({"Difference", rest.bounded_size(), static_cast<double>(size - shape.both),
                       false, std::min(comparison.matches(), rest.sample().keys.size())});
  };
  add_difference(a, b, shape.a);
  add_difference(b, a, shape.b);
  return answers;
}

Scenario count_scenario(int64_t size, Params params) {
  return {text("%ld at (%d, %u)", size, params.p(), params.k()), [=](Pieces& pieces) {
            const Operand set(pieces.sketch({0, size}, params));
            return std::vector<Answer>{{"Count", set.bounded_size(), static_cast<double>(size)}};
          }};
}

}  // namespace

std::vector<Scenario> pair_scenarios(bool is_quick) {
  std::vector<Scenario> scenarios;
  for (const ParamsPair& params : params_pairs(is_quick)) {
    const auto limit = static_cast<int64_t>(params.second.exact_limit());
    for (const int64_t size : {limit + 1, limit + 5, limit + 50, 2 * limit, int64_t{300'000}}) {
      scenarios.push_back(count_scenario(size, params.second));
    }

    std::vector<std::pair<int64_t, int64_t>> sizes{
        {limit + 5, limit + 5}, {30'000, 30'000}, {30'000, 300'000}, {100, 300'000}};
    if (!is_quick) {
      sizes.insert(sizes.end(), {{limit, 2 * limit},
                                 {300'000, 300'000},
                                 {3'000, 300'000},
                                 {100, 10'000'000},
                                 {10'000, 10'000'000}});
    }
    for (const auto& [a, b] : sizes) {
      for (const double overlap : {0.0, 0.002, 0.05, 0.5, 0.95, 0.998, 1.0}) {
        const Shape shape{a, b, part_of(a, overlap)};
        const bool is_repeat = overlap > 0 && overlap < 1 && (shape.both == 0 || shape.both == a);
        if (is_repeat) continue;
        scenarios.push_back(
            {text("%ld at (%d, %u), %ld at (%d, %u), %ld shared", a, params.first.p(),
                  params.first.k(), b, params.second.p(), params.second.k(), shape.both),
             [=](Pieces& pieces) { return answers_for(pieces, shape, params); }});
      }
    }
  }
  return scenarios;
}

}  // namespace hll_minhash::accuracy
