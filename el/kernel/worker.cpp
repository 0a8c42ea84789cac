#include "el/kernel/worker.hpp"

namespace surnia::el {

// ---- The rules. C is the root of the context in hand. ----

//   C ⊑ D    D ⊑ E      C ⊑ D ⊓ E         C ⊑ ∃r.D      C ⊑ D    C ⊑ E                       C ⊑ {a}
//   ──────────────    ──────────────      ────────      ──────────────  if D, E disjoint    ───────────
//       C ⊑ E         C ⊑ D    C ⊑ E      C ─r→ D           C ⊑ ⊥                           C ─same→ {a}
//
// A composed subsumer is not decomposed: its parts, or a link that serves as well, are here already. A copied
// nominal needs no link: the context that it was copied from passes on all that is known of it.
void Worker::apply_rules(Concept c, Role how) {
  const RuleIndex::Rules rules = rules_.of(c);
  const bool unfold = how != kComposed || rules_.always_unfold;
  for (const Concept implied : unfold ? rules.told_and_unfolded() : rules.told()) derive(implied, kStated);
  if (unfold)
    for (const Edge link : rules.links()) add_link({link.role, link.target == kItself ? root_ : link.target});
  for (const Edge existential : rules.existentials()) offers_.push_back(existential);
  for (const Concept marker : rules.disjoint_groups()) derive(has(marker) ? kBottom : marker, kStated);
  if (rules_.is_nominal(c) && c != root_ && how != kCopied) add_link({kSame, c});
}

//   C ⊑ D₁   ...   C ⊑ Dₙ
//   ─────────────────────   if D₁ ⊓ ... ⊓ Dₙ occurs on a left-hand side
//     C ⊑ D₁ ⊓ ... ⊓ Dₙ
//
// A conjunction that has just become true is among all conjunctions of the new subsumers, and also among the anchored
// conjunctions of all subsumers. Whichever is less work is searched, so a very common operand costs little.
void Worker::compose_conjunctions() {
  const auto old = context_->subsumers.all();
  const size_t from = composed_, to = composed_ = subsumers_.size();
  bool by_anchor = old.empty() && from == 0;
  if (!by_anchor) {
    ptrdiff_t saving = -4 * static_cast<ptrdiff_t>(old.size() + from);
    for (size_t i = from; i < to; ++i) saving += std::ssize(rules_.of(subsumers_[i]).conjuncts());
    for (size_t i = 0; i < to && saving > 0; ++i) saving -= std::ssize(rules_.of(subsumers_[i]).anchored());
    for (size_t i = 0; i < old.size() && saving > 0; ++i) saving -= std::ssize(rules_.of(old[i]).anchored());
    by_anchor = saving > 0;
  }
  if (by_anchor) {
    for (const Concept c : old) try_conjuncts(rules_.of(c).anchored());
    for (size_t i = 0; i < to; ++i) try_conjuncts(rules_.of(subsumers_[i]).anchored());
  } else {
    for (size_t i = from; i < to; ++i) try_conjuncts(rules_.of(subsumers_[i]).conjuncts());
  }
}

void Worker::try_conjuncts(std::span<const RuleIndex::Conjunct> conjuncts) {
  steps_ += conjuncts.size();
  for (const auto [partner, rule] : conjuncts) {
    if (!has(partner)) continue;
    if (rule >= 0) {
      derive(rule, kComposed);
      continue;
    }
    const auto listed = rules_.long_conjunctions[~rule];
    if (std::all_of(listed.begin(), listed.end() - 1, [&](Concept c) { return has(c); }))
      derive(listed.back(), kComposed);
  }
}

//   B ─r→ D    D ⊑ E    r ⊑* s       B ─r→ D    D ⊑ ⊥      B ─r→ D ─s→ E    r ∘ s ⊑* t      B ─same→ D    D ⊑ E
//   ──────────────────────────       ────────────────      ───────────────────────────      ───────────────────
//            B ⊑ ∃s.E                     B ⊑ ⊥                      B ─t→ E                       B ⊑ E
//
// The first only if ∃s.E occurs on a left-hand side. `offers` and `subsumers` are D's, and `conclude` speaks of B.
template <class Conclude>
void Worker::pass_back(Role role, std::span<const Edge> offers, std::span<const Concept> subsumers, Conclude conclude) {
  if (role == kSame) {
    for (const Concept c : subsumers)
      if (c < rules_.concept_count) conclude({kCopied, c});
    return spend(subsumers.size());
  }
  const auto chains = role & kSpent ? std::span<const RuleIndex::Chain>() : rules_.chains_from(role);
  role &= ~kSpent;
  for (const Edge offer : offers) {
    if (offer.target >= 0) {
      if (offer.role == kAnyRole || rules_.is_sub_role(role, offer.role)) conclude({kComposed, offer.target});
      continue;
    }
    for (const RuleIndex::Chain& chain : chains)
      if (rules_.is_sub_role(offer.role, chain.second))
        conclude({chain.extends ? chain.implied : chain.implied | kSpent, ~offer.target});
  }
  spend(offers.size() + 1);
}

// Takes what the target of a new link has published, and subscribes to what it will publish.
void Worker::follow(Edge link) {
  Context& target = shared_.contexts[link.target];
  std::span<const Edge> offers;
  std::span<const Concept> subsumers;
  {
    const std::lock_guard guard(target);
    save(target);
    const Edge back{link.role, root_};
    target.predecessors.append({&back, 1}, arena_);
    offers = target.offers.all();
    subsumers = target.subsumers.all();
    if (subsumers.empty()) wake(link.target, target);
  }
  pass_back(link.role, offers, subsumers, [&](Edge conclusion) { accept(conclusion); });
  if (const Role role = without_flag(link.role); role != kSame && rules_.continues_chain(role))
    offers_.push_back({role, ~link.target});
  if (context_->inhabited) inhabit_target(link);
}

//   C inhabited    C ─r→ D      C inhabited    C ─same→ D      C inhabited
//   ──────────────────────      ─────────────────────────      ───────────   if the universal role is used
//        D inhabited                    D ─same→ C              hub ──→ C
void Worker::inhabit_target(Edge link) {
  if (link.role >= 0 && link.role & kSpent) return;  // the links that it was composed of lead there too
  send(link.target, link.role == kSame ? Edge{kSame, root_} : Edge{kInhabited, 0});
}

void Worker::become_inhabited() {
  if (context_->inhabited) return;
  context_->inhabited = true;
  for (const Edge link : context_->links.all()) inhabit_target(link);
  if (rules_.hub.target >= 0) send(rules_.hub.target, {rules_.hub.role, root_});
}

// ---- Keeping conclusions. ----

void Worker::derive(Concept c, Role how) {
  if (has(c)) return;
  present_[c >> 6] |= uint64_t{1} << (c & 63);
  rules_.prefetch_bounds(c);
  subsumers_.push_back(c);
  derived_as_.push_back(how);
}

void Worker::add_link(Edge link) {
  if (!links_loaded_) {
    links_loaded_ = true;
    known_links_.clear();
    for (const Edge old : context_->links.all()) known_links_.insert({without_flag(old.role), old.target});
  }
  if (!known_links_.insert({without_flag(link.role), link.target})) return;
  prefetch(&shared_.contexts[link.target]);
  links_.push_back(link);
}

void Worker::accept(Edge conclusion) {
  if (conclusion.role >= kSame) {
    add_link(conclusion);
  } else if (conclusion.role == kInhabited) {
    become_inhabited();
  } else {
    derive(conclusion.target, conclusion.role);
  }
}

// ---- The order of work. ----

void Worker::run(Team& team, int member) {
  team_ = &team;
  member_ = member;
  for (std::vector<Concept> batch; shared_.agenda.exchange(woken_, batch, team, member);)
    for (const Concept root : batch) saturate(root);
}

void Worker::saturate(Concept root) {
  load(root);
  do {
    for (const Edge message : inbox_) accept(message);
    // Nothing but ⊥ matters about an unsatisfiable context.
    for (size_t applied = 0, followed = 0; !has(kBottom); spend(1)) {
      if (applied < subsumers_.size()) {
        if (applied + 2 < subsumers_.size()) rules_.prefetch_rules(subsumers_[applied + 2]);
        apply_rules(subsumers_[applied], derived_as_[applied]);
        ++applied;
      } else if (followed < links_.size()) {
        follow(links_[followed++]);
      } else if (composed_ < subsumers_.size()) {
        compose_conjunctions();
      } else {
        break;
      }
    }
  } while (publish());
}

void Worker::load(Concept root) {
  root_ = root;
  context_ = &shared_.contexts[root];
  links_loaded_ = false;
  for (const Concept c : context_->subsumers.all()) present_[c >> 6] |= uint64_t{1} << (c & 63);
  steps_ += context_->subsumers.size();
  derive(root, kStated);
  derive(kTop, kStated);
  inbox_.clear();
  const std::lock_guard guard(*context_);
  if (const auto waiting = std::move(context_->inbox)) inbox_.swap(*waiting);
}

// Stores the new conclusions and tells the predecessors. True if more has come in meanwhile; if not, the context is
// given up. A predecessor subscribes either before the lock is taken here, and is told, or after, and reads for itself.
bool Worker::publish() {
  Context& context = *context_;
  if (has(kBottom) && !context.unsatisfiable) {
    context.unsatisfiable = true;
    offers_.assign(1, {kAnyRole, kBottom});
  }
  if (context.unsatisfiable && context.inhabited) shared_.clash = true;
  if (!subsumers_.empty() && rules_.is_nominal(root_)) shared_.nominals_grew = true;
  context.links.append(links_, arena_);
  std::span<const Edge> predecessors;
  std::span<const Concept> all_subsumers;
  bool more = false;
  {
    const std::lock_guard guard(context);
    context.subsumers.append(subsumers_, arena_);
    context.offers.append(offers_, arena_);
    predecessors = context.predecessors.all();
    all_subsumers = context.subsumers.all();
    context.scheduled = more = context.inbox != nullptr;
    if (const auto waiting = std::move(context.inbox)) inbox_.swap(*waiting);
  }
  if (!offers_.empty() || (!subsumers_.empty() && !rules_.nominals.empty()))
    for (const auto [role, source] : predecessors) {
      outbox_.clear();
      pass_back(role, offers_, subsumers_, [&](Edge conclusion) { outbox_.push_back(conclusion); });
      if (!outbox_.empty()) send(source, outbox_);
    }
  if (!more)
    for (const Concept c : all_subsumers) present_[c >> 6] = 0;
  subsumers_.clear();
  derived_as_.clear();
  links_.clear();
  offers_.clear();
  composed_ = 0;
  return more;
}

void Worker::send(Concept root, std::span<const Edge> messages) {
  Context& context = shared_.contexts[root];
  const std::lock_guard guard(context);
  save(context);
  if (!context.inbox) context.inbox = std::make_unique<std::vector<Edge>>();
  context.inbox->insert(context.inbox->end(), messages.begin(), messages.end());
  wake(root, context);
}

void Worker::wake(Concept root, Context& context) {
  if (!context.scheduled) woken_.push_back(root);
  context.scheduled = true;
}

void Worker::save(Context& context) {
  if (shared_.trail) shared_.trail->save(context);
}

void Worker::spend(size_t steps) {
  if ((steps_ += steps) < 50'000) return;
  steps_ = 0;
  team_->check(member_);
}

}  // namespace surnia::el
