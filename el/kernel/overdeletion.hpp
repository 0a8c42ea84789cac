// Deletes every conclusion whose derivation may have used a removed rule, after Kazakov and Klinov, "Incremental
// Reasoning in OWL EL without Bookkeeping" (2013). The contexts that lose something are broken, until a worker has
// derived again what still follows.
#pragma once

#include <deque>
#include <tuple>
#include <utility>

#include "el/kernel/edge_set.hpp"
#include "el/kernel/inferences.hpp"

namespace surnia::el {

// Only the inference that first gave a conclusion counts as its derivation. That was of the kind which the subsumer
// records, and its premises come earlier in the context. Any other inference may go without taking the subsumer along.
class Overdeletion {
 public:
  struct Broken {
    Concept root;
    std::vector<Concept> lost;  // subsumers
    bool lost_support = false;  // whether a predecessor's being inhabited gave something that is lost
  };

  explicit Overdeletion(SharedState& shared) : shared_(shared) {}

  // The conclusions of the removed rules.
  void send(Concept root, Edge message) {
    auto& inbox = shared_.contexts[root].inbox;
    if (!inbox) {
      inbox = std::make_unique<std::vector<Edge>>();
      waiting_.push_back(root);
    }
    inbox->push_back(message);
  }
  void send_offer(Concept root, Edge made) {
    send(root, {kBroken, 0});
    tell(root, {&made, 1}, {});
  }

  // Deletes those, and all that was derived from them.
  std::vector<Broken> run(Team& team) {
    make_room(positions_, shared_.contexts.size());
    make_room(numbers_, shared_.contexts.size());
    for (size_t visits = 1; !waiting_.empty(); waiting_.pop_front(), ++visits) {
      if (visits % 64 == 0) team.check(0);
      visit(waiting_.front());
    }
    unsubscribe();
    for (Broken& broken : broken_) sweep(broken);
    return std::exchange(broken_, {});
  }

  // For the inferences.
  void derive(Concept c, Role how) {
    if (positions_[c] > premise_ && c != kTop && subsumer(c).how == how) doom(subsumer(c));
  }
  void add_link(Edge link) { doomed_links_.insert({without_flag(link.role), link.target}); }
  void offer(Edge made) { offers_.push_back(made); }
  void count_member(Concept) {}  // a broken context loses all markers

 private:
  Subsumer& subsumer(Concept c) const { return context_->subsumers.all()[positions_[c] - 1]; }

  Broken& mark_broken() {
    if (!numbers_[root_]) {
      broken_.push_back({root_, {}});
      numbers_[root_] = static_cast<uint32_t>(broken_.size());
    }
    return broken_[numbers_[root_] - 1];
  }

  void doom(Subsumer& doomed) {
    if (doomed.deleted) return;
    doomed.deleted = true;
    mark_broken();
    subsumers_.push_back(doomed);
  }

  void receive(Edge message) {
    premise_ = kAxiomatic;
    if (message.role >= kSame) {
      add_link(message);
    } else if (message.role >= kCopied) {
      derive(message.target, message.role);
    } else if (message.role != kInhabited) {
      mark_broken();
    } else if (root_ != kTop && !shared_.is_nominal[root_] && std::exchange(context_->inhabited, false)) {
      mark_broken().lost_support = true;
      infer_from_inhabited(shared_, root_, *this);
    }
  }

  void visit(Concept root) {
    root_ = root;
    context_ = &shared_.contexts[root];
    const auto all = context_->subsumers.all();
    for (uint32_t i = 0; i < all.size(); ++i) positions_[all[i].id] = i + 1;
    const auto inbox = std::move(context_->inbox);
    for (const Edge message : *inbox) receive(message);
    for (size_t applied = 0, composed = 0;;) {
      if (applied < subsumers_.size()) {
        premise_ = positions_[subsumers_[applied].id];
        infer_from_subsumer(shared_, root, subsumers_[applied++], *this);
      } else if (!doomed_links_.empty()) {
        delete_links();
      } else if (composed < subsumers_.size()) {
        delete_conjunctions(std::exchange(composed, subsumers_.size()));
      } else if (context_->unsatisfiable && numbers_[root]) {
        delete_everything();
      } else {
        break;
      }
    }
    if (!offers_.empty() || (!subsumers_.empty() && shared_.has_nominals)) tell(root, offers_, subsumers_);
    for (const Subsumer each : all) positions_[each.id] = 0;
    subsumers_.clear();
    offers_.clear();
  }

  // The inferences stopped at ⊥, so an unsatisfiable context cannot go on from where it is. It starts again.
  void delete_everything() {
    context_->unsatisfiable = false;
    offer({kAnyRole, kBottom});
    for (Subsumer& each : context_->subsumers.all()) doom(each);
    for (const Edge link : context_->links.all()) add_link(link);
  }

  // A deleted link stays in its place for now, with the complement of its target.
  void delete_links() {
    const size_t from = links_.size();
    for (Edge& link : context_->links.all()) {
      if (link.target < 0 || !doomed_links_.contains({without_flag(link.role), link.target})) continue;
      links_.emplace_back(link.target, root_, link.role);
      link.target = ~link.target;
    }
    doomed_links_.clear();
    for (size_t i = from; i < links_.size(); ++i) {
      const Edge link{std::get<2>(links_[i]), std::get<0>(links_[i])};
      const Context& target = shared_.contexts[link.target];
      mark_broken().lost_support |= link.role == kSame;
      infer_over_link(shared_, link.role, target.offers.all(), target.subsumers.all(),
                      [&](Edge each) { receive(each); });
      offer_link(shared_, link, [&](Edge made) { offer(made); });
      if (context_->inhabited) inhabit_target(root_, link, *this);
    }
  }

  // Those with an operand among the deleted subsumers from some point on, by the shorter search as in a worker.
  void delete_conjunctions(size_t from) {
    const RuleIndex& rules = shared_.rules;
    const auto search = [&](Concept trigger, std::span<const RuleIndex::Conjunct> conjuncts) {
      const auto has = [&](Concept c) { return positions_[c] != 0; };
      infer_conjunctions(rules, trigger, conjuncts, has, [&](Concept conjunction, const auto& operands) {
        premise_ = kAxiomatic;
        for (const Concept operand : operands) premise_ = std::max(premise_, positions_[operand]);
        if (std::ranges::any_of(operands, [&](Concept c) { return subsumer(c).deleted != 0; }))
          derive(conjunction, kComposed);
      });
    };
    const size_t to = subsumers_.size();
    const auto all = context_->subsumers.all();
    ptrdiff_t saving = -4 * std::ssize(all);
    for (size_t i = from; i < to; ++i) saving += std::ssize(rules.of(subsumers_[i].id).conjuncts());
    for (size_t i = 0; i < all.size() && saving > 0; ++i) saving -= std::ssize(rules.of(all[i].id).anchored());
    if (saving > 0) {
      for (const Subsumer each : all) search(each.id, rules.of(each.id).anchored());
    } else {
      for (size_t i = from; i < to; ++i) search(subsumers_[i].id, rules.of(subsumers_[i].id).conjuncts());
    }
  }

  void tell(Concept root, std::span<const Edge> offers, std::span<const Subsumer> subsumers) {
    for (const Edge back : shared_.contexts[root].predecessors.all())
      infer_over_link(shared_, back.role, offers, subsumers, [&](Edge conclusion) { send(back.target, conclusion); });
  }

  // Each target's predecessors are filtered once, however many of them go.
  void unsubscribe() {
    std::ranges::sort(links_);
    for (auto first = links_.begin(), last = first; first != links_.end(); first = last) {
      const Concept target = std::get<0>(*first);
      while (last != links_.end() && std::get<0>(*last) == target) ++last;
      shared_.contexts[target].predecessors.erase_if([&](Edge back) {
        return numbers_[back.target] && std::binary_search(first, last, std::tuple(target, back.target, back.role));
      });
    }
    links_ = {};
  }

  // Leaves a context with what is not deleted, and with the offers that come of that.
  void sweep(Broken& broken) {
    Context& context = shared_.contexts[broken.root];
    numbers_[broken.root] = 0;
    context.subsumers.erase_if([&](Subsumer each) {
      const bool is_lost = each.deleted || shared_.is_marker[each.id];
      if (is_lost) broken.lost.push_back(each.id);
      return is_lost;
    });
    context.links.erase_if([](Edge link) { return link.target < 0; });
    context.offers.clear();
    for (const Subsumer each : context.subsumers.all())
      context.offers.append(shared_.rules.of(each.id).existentials(), shared_.trail->memory);
    for (const Edge link : context.links.all())
      offer_link(shared_, link, [&](Edge made) { context.offers.push_back(made, shared_.trail->memory); });
  }

  // As the position of a premise from outside the context. The first subsumer is the root, which needs no derivation.
  static constexpr uint32_t kAxiomatic = 1;

  SharedState& shared_;
  std::deque<Concept> waiting_;
  std::vector<Broken> broken_;
  HugeVector<uint32_t> numbers_;                           // by root: its place in `broken_` from 1, or 0
  std::vector<std::tuple<Concept, Concept, Role>> links_;  // the target, source and role of each that is deleted

  // The context in hand, and what it has lost in this visit.
  Concept root_ = 0;
  Context* context_ = nullptr;
  HugeVector<uint32_t> positions_;  // by concept: its place among the subsumers from 1, or 0
  uint32_t premise_ = 0;            // the position of the last premise of the inference in hand
  std::vector<Subsumer> subsumers_;
  std::vector<Edge> offers_;
  EdgeSet doomed_links_;
};

}  // namespace surnia::el
