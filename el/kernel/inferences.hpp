// The inference rules. Saturation runs them to derive conclusions, and overdeletion to find those that may be lost.
//
// The calculus is that of Kazakov, Krötzsch and Simančík, "The Incredible ELK" (2014), with the nominal rules of their
// "Practical Reasoning with Nominals in the EL Family of Description Logics" (2012). docs/el.md has the whole of it.
//
// C is the root of the context in hand. A sink's `derive`, `add_link`, `offer` and `count_member` take conclusions
// about C, and its `send` those about another root.
#pragma once

#include "el/kernel/shared_state.hpp"

namespace surnia::el {

inline bool is_decomposed(const SharedState& state, Subsumer subsumer) {
  return subsumer.how != kComposed || state.always_unfold;
}

//   C ⊑ D    D ⊑ E      C ⊑ D ⊓ E         C ⊑ ∃r.D      C ⊑ D    C ⊑ E                       C ⊑ {a}
//   ──────────────    ──────────────      ────────      ──────────────  if D, E disjoint    ───────────
//       C ⊑ E         C ⊑ D    C ⊑ E      C ─r→ D           C ⊑ ⊥                           C ─same→ {a}
//
// A composed subsumer is not decomposed: its parts, or a link that serves as well, are here already. A copied
// nominal needs no link: the context that it was copied from passes on all that is known of it.
template <class Sink>
void infer_from_subsumer(const SharedState& state, Concept root, Subsumer subsumer, Sink& sink) {
  const Concept c = subsumer.id;
  const RuleIndex::Rules rules = state.rules.of(c);
  const bool unfold = is_decomposed(state, subsumer);
  for (const Concept implied : unfold ? rules.told_and_unfolded() : rules.told()) sink.derive(implied, kStated);
  if (unfold)
    for (const Edge link : rules.links()) sink.add_link({link.role, link.target == kItself ? root : link.target});
  for (const Edge existential : rules.existentials()) sink.offer(existential);
  for (const Concept marker : rules.disjoint_groups()) sink.count_member(marker);
  if (state.is_nominal[c] && c != root && subsumer.how != kCopied) sink.add_link({kSame, c});
}

//   C ⊑ D₁   ...   C ⊑ Dₙ
//   ─────────────────────   if D₁ ⊓ ... ⊓ Dₙ occurs on a left-hand side
//     C ⊑ D₁ ⊓ ... ⊓ Dₙ
//
// The conjuncts are of the subsumer `trigger`. `conclude` gets the conjunction and its operands.
template <class Has, class Conclude>
void infer_conjunctions(const RuleIndex& rules, Concept trigger, std::span<const RuleIndex::Conjunct> conjuncts,
                        Has has, Conclude conclude) {
  for (const auto [partner, rule] : conjuncts) {
    if (!has(partner)) continue;
    if (rule >= 0) {
      conclude(rule, std::array{trigger, partner});
      continue;
    }
    const auto listed = rules.long_conjunction(~rule), operands = listed.first(listed.size() - 1);
    if (std::ranges::all_of(operands, has)) conclude(listed.back(), operands);
  }
}

//   B ─r→ C    C ⊑ E    r ⊑* s       B ─r→ C    C ⊑ ⊥      B ─r→ C ─s→ E    r ∘ s ⊑* t      B ─same→ C    C ⊑ E
//   ──────────────────────────       ────────────────      ───────────────────────────      ───────────────────
//            B ⊑ ∃s.E                     B ⊑ ⊥                      B ─t→ E                       B ⊑ E
//
// The first only if ∃s.E occurs on a left-hand side. `offers` and `subsumers` are C's, and `conclude` speaks of B.
// Returns the number of steps taken.
template <class Conclude>
size_t infer_over_link(const SharedState& state, Role role, std::span<const Edge> offers,
                       std::span<const Subsumer> subsumers, Conclude conclude) {
  if (role == kSame) {
    for (const Subsumer subsumer : subsumers)
      if (!state.is_marker[subsumer.id]) conclude(Edge{kCopied, subsumer.id});
    return subsumers.size();
  }
  const RoleIndex& roles = state.roles;
  const auto chains = role & kSpent ? std::span<const RoleIndex::Chain>() : roles.chains_from(role);
  role &= ~kSpent;
  for (const Edge offer : offers) {
    if (offer.target >= 0) {
      if (offer.role == kAnyRole || roles.is_sub_role(role, offer.role)) conclude(Edge{kComposed, offer.target});
      continue;
    }
    for (const RoleIndex::Chain& chain : chains)
      if (roles.is_sub_role(offer.role, chain.second))
        conclude(Edge{chain.extends ? chain.implied : chain.implied | kSpent, ~offer.target});
  }
  return offers.size() + 1;
}

// A link is offered to predecessors if it can be the second of a chain.
template <class Offer>
void offer_link(const SharedState& state, Edge link, Offer offer) {
  if (const Role role = without_flag(link.role); role != kSame && state.roles.continues_chain(role))
    offer(Edge{role, ~link.target});
}

//   C inhabited    C ─r→ D      C inhabited    C ─same→ D      C inhabited
//   ──────────────────────      ─────────────────────────      ───────────   if the universal role is used
//        D inhabited                    D ─same→ C              hub ──→ C
template <class Sink>
void inhabit_target(Concept root, Edge link, Sink& sink) {
  if (link.role >= 0 && link.role & kSpent) return;  // the links that it was composed of lead there too
  sink.send(link.target, link.role == kSame ? Edge{kSame, root} : Edge{kInhabited, 0});
}

template <class Sink>
void infer_from_inhabited(const SharedState& state, Concept root, Sink& sink) {
  for (const Edge link : state.contexts[root].links.all())
    if (link.target >= 0) inhabit_target(root, link, sink);  // overdeletion has dealt with the others
  if (state.hub.target >= 0) sink.send(state.hub.target, {state.hub.role, root});
}

// The same rules from the other side: what some rules, just added or about to be removed, conclude from the subsumers
// that the contexts have. A sink's `send_offer` takes an offer that a root makes to its predecessors.
template <class Subsumees, class Sink>
void infer_by_rules(const SharedState& state, const RuleSet& rules, Subsumees& subsumees, Sink& sink) {
  const auto decomposing = [&](Concept c, auto conclude) {
    for (const Concept root : subsumees.of(c))
      if (is_decomposed(state, *state.contexts[root].find(c))) conclude(root);
  };
  for (const auto& [sub, sup] : rules.inclusions)
    for (const Concept root : subsumees.of(sub)) sink.send(root, {kStated, sup});
  for (const auto& rule : rules.unfoldings)
    decomposing(rule[0], [&](Concept root) { sink.send(root, {kStated, rule[1]}); });
  for (const auto& rule : rules.links)
    decomposing(rule[0], [&](Concept root) { sink.send(root, {rule[1], rule[2] == kItself ? root : rule[2]}); });
  for (const auto& [role, filler, result] : rules.existentials)
    for (const Concept root : subsumees.of(filler)) sink.send_offer(root, {role, result});
  for (const auto& [member, marker] : rules.disjoint)
    for (const Concept root : subsumees.of(member)) sink.send(root, {kMember, marker});
  for (size_t i = 0; i < rules.conjunctions.size(); ++i) {
    const auto operands = rules.conjunctions[i];
    const Concept rarest = std::ranges::min(operands, {}, [&](Concept c) { return subsumees.count(c); });
    for (const Concept root : subsumees.of(rarest))
      if (std::ranges::all_of(operands, [&](Concept c) { return c == rarest || state.contexts[root].find(c); }))
        sink.send(root, {kComposed, rules.conjunction_results[i]});
  }
}

}  // namespace surnia::el
