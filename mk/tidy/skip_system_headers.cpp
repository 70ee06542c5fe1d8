// A clang-tidy plugin. clang-tidy matches every check against every declaration of the system's
// headers, which takes most of its time, and then hides what it found there. This check finds
// nothing, but leads the others past those declarations. The one loss is that an unused forward
// declaration is no longer compared with the names of the system's classes.
#include <clang-tidy/ClangTidyCheck.h>
#include <clang-tidy/ClangTidyModule.h>
#include <clang-tidy/ClangTidyModuleRegistry.h>

#include <vector>

namespace {

using clang::ast_matchers::MatchFinder;

class SkipSystemHeaders : public clang::tidy::ClangTidyCheck {
 public:
  using ClangTidyCheck::ClangTidyCheck;

  void registerMatchers(MatchFinder* finder) override {
    finder_ = finder;
    // A check without a matcher is not told when a translation unit starts.
    finder->addMatcher(clang::ast_matchers::translationUnitDecl(), this);
  }

  // This matcher is added last. So a check that walks the whole unit by itself, as
  // misc-no-recursion does, has by then followed calls through the standard library's templates.
  void onStartOfTranslationUnit() override {
    finder_->addMatcher(clang::ast_matchers::translationUnitDecl().bind("unit"), this);
  }

  void check(const MatchFinder::MatchResult& result) override {
    const auto* unit = result.Nodes.getNodeAs<clang::TranslationUnitDecl>("unit");
    if (unit == nullptr) return;
    std::vector<clang::Decl*> own;
    for (clang::Decl* declaration : unit->decls()) {
      const clang::SourceLocation place = declaration->getLocation();
      if (place.isValid() && !result.SourceManager->isInSystemHeader(place)) {
        own.push_back(declaration);
      }
    }
    result.Context->setTraversalScope(own);
  }

 private:
  MatchFinder* finder_ = nullptr;
};

class Module : public clang::tidy::ClangTidyModule {
 public:
  void addCheckFactories(clang::tidy::ClangTidyCheckFactories& factories) override {
    factories.registerCheck<SkipSystemHeaders>("skip-system-headers");
  }
};

const clang::tidy::ClangTidyModuleRegistry::Add<Module> registration("hll_minhash", "");

}  // namespace
