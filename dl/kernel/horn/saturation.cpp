#include "dl/kernel/horn/saturation.hpp"

namespace surnia::dl {

HornSaturation::HornSaturation(const Program& program, size_t budget)
    : program_(program),
      of_atom_(program.atom_capacity, kNoContext),
      overlay_budget_(budget / 8),
      layers_{{{budget}, {overlay_budget_}}},
      stamps_(program.atom_capacity) {}

// First every successor is its bare filler, as in EL. Only then are atoms passed down, when labels are nearly final and
// so few contexts are made only to be outgrown.
std::vector<ContextId> HornSaturation::run(ListsView cores, const std::function<void()>& check) {
  check_ = &check;
  std::vector<ContextId> roots;
  for (size_t i = 0; i < cores.size(); ++i) roots.push_back(cores[i].size() == 1 ? base(cores[i][0]) : joint(cores[i]));
  forwards_ = false;
  drain();
  forwards_ = true;
  for (const ContextId id : std::exchange(visited_, {})) enqueue(id);
  drain();
  return roots;
}

ContextId HornSaturation::successor_of(ContextId id, const Program::Cardinality& restriction) const {
  if (id != kNoContext)
    for (const Successor& successor : contexts_[id].successors)
      if (std::ranges::count(successor.restrictions, &restriction)) return successor.context;
  return kNoContext;
}

void HornSaturation::retract() {
  sort_distinct(with_overlaid_listeners_);
  for (const ContextId id : std::exchange(with_overlaid_listeners_, {}))
    std::erase_if(contexts_[id].listeners, [&](ContextId listener) { return contexts_[listener].overlaid; });
  for (const ContextId id : overlaid_)
    for (const Successor& successor : contexts_[id].successors)
      if (successor.context != kNoContext) --contexts_[successor.context].users;
  for (const ContextId id : std::exchange(overlaid_, {})) {
    contexts_[id] = {};
    free_.push_back(id);
  }
  std::fill(of_atom_.begin() + program_.atom_count, of_atom_.end(), kNoContext);
  layers_[1] = {overlay_budget_};
}

ContextId HornSaturation::add_context(std::vector<Atom> label, bool overlaid) {
  if (free_.empty()) {
    free_.push_back(static_cast<ContextId>(contexts_.size()));
    contexts_.emplace_back();
  }
  const ContextId id = free_.back();
  free_.pop_back();
  contexts_[id].label = std::move(label);
  contexts_[id].overlaid = overlaid;
  if (overlaid) overlaid_.push_back(id);
  return id;
}

ContextId HornSaturation::joint(std::span<const Atom> core) {
  const bool overlaid = program_.is_overlaid(std::ranges::max(core));
  const auto [entry, added] = layers_[overlaid].of_core.try_emplace(Fingerprint::of(core));
  if (added) {
    entry->second = add_context({core.begin(), core.end()}, overlaid);
    if (!std::ranges::count(core, kThing)) contexts_[entry->second].label.push_back(kThing);
  }
  if (contexts_[entry->second].users++ == 0) enqueue(entry->second);
  return entry->second;
}

ContextId HornSaturation::base(Atom atom) {
  if (of_atom_[atom] == kNoContext) {
    of_atom_[atom] = add_context({kThing}, program_.is_overlaid(atom));
    Context& context = contexts_[of_atom_[atom]];
    if (atom != kThing) context.label.push_back(atom);
    context.users = 1;
    enqueue(of_atom_[atom]);
  }
  return of_atom_[atom];
}

// The context for a successor's seeds; kNoContext if it would be a new one, and the budget is spent.
ContextId HornSaturation::refined(const Successor& successor) {
  const ContextId plain = base(successor.restrictions[0]->filler);
  std::vector<Atom> extra = successor.seeds;
  for (const Atom atom : contexts_[plain].label)
    if (const auto found = std::ranges::lower_bound(successor.seeds, atom);
        found != successor.seeds.end() && *found == atom)
      extra[found - successor.seeds.begin()] = kThing;
  std::erase(extra, kThing);
  if (extra.empty()) return plain;
  Fingerprint core = Fingerprint::of(extra);
  core += Fingerprint::of(successor.restrictions[0]->filler);
  Layer& layer = layers_[context_->overlaid];
  for (const Layer& each : std::span(layers_).first(1 + context_->overlaid))
    if (const auto found = each.of_core.find(core); found != each.of_core.end()) return found->second;
  const size_t cost = contexts_[plain].label.size() + extra.size();
  layer.spent |= cost > layer.budget;
  if (cost > layer.budget) return kNoContext;
  layer.budget -= cost;
  extra.insert(extra.begin(), contexts_[plain].label.begin(), contexts_[plain].label.end());
  return layer.of_core[core] = add_context(std::move(extra), context_->overlaid);
}

void HornSaturation::enqueue(ContextId id) {
  if (!std::exchange(contexts_[id].queued, true)) queue_.push_back(id);
}

void HornSaturation::listen(ContextId id) {
  std::vector<ContextId>& listeners = contexts_[id].listeners;
  if (!listeners.empty() && listeners.back() == id_) return;
  listeners.push_back(id_);
  if (context_->overlaid && !contexts_[id].overlaid) with_overlaid_listeners_.push_back(id);
}

void HornSaturation::drain() {
  for (size_t done = 0; !queue_.empty();) {
    const ContextId id = queue_.front();
    queue_.pop_front();
    contexts_[id].queued = false;
    if (contexts_[id].users > 0) saturate(id);
    if (++done % 32 == 0) (*check_)();
  }
}

void HornSaturation::saturate(ContextId id) {
  load(id);
  Context& context = *context_;
  (forwards_ ? unchecked_ : visited_).push_back(id);
  const size_t before = context.applied;
  bool changed = false;
  for (bool again = true; again && !has(kBottom); changed |= again) {
    apply_atoms();
    again = false;
    for (Successor& successor : context.successors) again |= follow(successor);
    if (context.applied == context.label.size()) again |= merge_successors();
    if (context.applied == context.label.size()) keep_common_consequences();
    again |= context.applied < context.label.size();
  }
  context.unsatisfiable = has(kBottom);
  if (context.unsatisfiable) context.applied = static_cast<uint32_t>(context.label.size());
  if (changed || context.applied > before)
    for (const ContextId listener : context.listeners) enqueue(listener);
}

void HornSaturation::load(ContextId id) {
  id_ = id;
  context_ = &contexts_[id];
  ++stamp_;
  for (const Atom atom : context_->label) stamps_[atom] = stamp_;
}

void HornSaturation::derive(Atom atom) {
  if (std::exchange(stamps_[atom], stamp_) != stamp_) context_->label.push_back(atom);
}

//   H ⊑ A₁   ...   H ⊑ Aₙ    A₁ ⊓ ... ⊓ Aₙ → B        H ⊑ A    A → ≥n r.B
//   ──────────────────────────────────────────        ───────────────────
//                     H ⊑ B                               H ⊑ ∃r.B
//
// The clauses of a very common atom are found from their anchors instead, once for each wave of new atoms.
void HornSaturation::apply_atoms() {
  Context& context = *context_;
  while (context.applied < context.label.size()) {
    bool by_anchor = false;
    for (; context.applied < context.label.size(); ++context.applied) {
      const Atom atom = context.label[context.applied];
      const bool common = program_.triggers[atom].size() > 64;
      by_anchor |= common;
      for (const auto& [partner, clause] : common ? program_.anchors[atom] : program_.triggers[atom])
        if (has(partner)) apply_clause(clause);
      if (!program_.kinds[atom]) continue;
      if (program_.kinds[atom] & Program::kUniversal) context.universals.push_back(atom);
      for (const Program::Cardinality& restriction : program_.at_most[atom]) context.at_most.push_back(&restriction);
      for (const Program::Link& link : program_.links[atom])
        for (const Atom domain : program_.role_ranges[inverse(link.role)]) derive(domain);
      for (const Program::Cardinality& restriction : program_.at_least[atom]) {
        for (const Atom domain : program_.role_ranges[inverse(restriction.role)]) derive(domain);
        if (program_.is_data_role[restriction.role]) continue;
        Successor& successor = context.successors.emplace_back();
        successor.restrictions = {&restriction};
        add_seed(successor, restriction.filler);
        add_role(successor, restriction.role);
      }
    }
    for (size_t i = 0; by_anchor && i < context.applied; ++i)
      for (const auto& [partner, clause] : program_.anchors[context.label[i]])
        if (has(partner)) apply_clause(clause);
  }
}

void HornSaturation::apply_clause(int32_t clause) {
  if (!std::ranges::all_of(program_.bodies[clause], [&](Atom atom) { return has(atom); })) return;
  if (const auto heads = program_.heads[clause]; heads.size() <= 1) {
    derive(heads.empty() ? kBottom : heads[0]);
  } else if (!std::ranges::count(context_->disjunctions, clause)) {
    context_->disjunctions.push_back(clause);
    for (const Atom head : heads) listen(base(head));
  }
}

void HornSaturation::add_role(Successor& successor, Role role) {
  if (std::ranges::count(successor.roles, role)) return;
  successor.roles.push_back(role);
  successor.passed = successor.pulled = 0;
  for (const Atom range : program_.role_ranges[role]) add_seed(successor, range);
  for (const Atom domain : program_.role_ranges[inverse(role)]) derive(domain);
}

void HornSaturation::add_seed(Successor& successor, Atom atom) {
  const auto place = std::ranges::lower_bound(successor.seeds, atom);
  if (place != successor.seeds.end() && *place == atom) return;
  successor.seeds.insert(place, atom);
  successor.stale = true;
}

//   H ⊑ ∃r.K    H ⊑ ∀r.B       H ⊑ ∃r.K    K ⊑ ∀r⁻.B       H ⊑ ∃r.K    K ⊑ ⊥
//   ────────────────────       ─────────────────────       ─────────────────
//      H ⊑ ∃r.(K ⊓ B)                  H ⊑ B                     H ⊑ ⊥
//
// True if the successor changed.
bool HornSaturation::follow(Successor& successor) {
  const Context& context = *context_;
  bool changed = false;
  ContextId target = successor.context != kNoContext ? successor.context : base(successor.restrictions[0]->filler);
  if (forwards_) {
    for (; successor.passed < context.universals.size(); ++successor.passed)
      for (const Role role : successor.roles)
        program_.pass(context.universals[successor.passed], role, [&](Atom filler) { add_seed(successor, filler); });
    // While the label is still growing, so may the seeds.
    if (successor.stale && context.applied == context.label.size()) {
      const ContextId better = refined(successor);
      successor.exact = better != kNoContext;
      successor.stale = false;
      if (successor.exact) target = better;
    }
  }
  if (target != successor.context) {
    if (successor.context != kNoContext) --contexts_[successor.context].users;
    if (contexts_[target].users++ == 0) enqueue(target);
    listen(target);
    successor.context = target;
    successor.pulled = 0;
    changed = true;
  }
  const Context& below = contexts_[target];
  if (below.unsatisfiable) derive(kBottom);
  for (; successor.pulled < below.universals.size(); ++successor.pulled)
    for (const Role role : successor.roles)
      program_.pass(below.universals[successor.pulled], inverse(role), [&](Atom filler) { derive(filler); });
  return (forwards_ && merge_with_parent(successor)) || changed;
}

bool HornSaturation::leads_back(const Successor& successor, Role role) const {
  return std::ranges::any_of(successor.roles, [&](Role each) { return program_.is_sub_role(inverse(each), role); });
}

bool HornSaturation::counts(const Successor& successor, const Program::Cardinality& restriction) const {
  return std::ranges::any_of(successor.roles,
                             [&](Role role) { return program_.is_sub_role(role, restriction.role); }) &&
         successor.context != kNoContext &&
         (std::ranges::binary_search(successor.seeds, restriction.filler) ||
          std::ranges::count(contexts_[successor.context].label, restriction.filler));
}

//   H ⊑ ∃r.K    H ⊑ ∃s.L    H ⊑ ≤1 t.B    r ⊑* t    s ⊑* t    K ⊑ B    L ⊑ B
//   ────────────────────────────────────────────────────────────────────────
//                            H ⊑ ∃(r ⊓ s).(K ⊓ L)
bool HornSaturation::merge_successors() {
  std::vector<Successor>& successors = context_->successors;
  bool changed = false;
  for (const Program::Cardinality* restriction : context_->at_most) {
    if (!forwards_ || restriction->count != 1) continue;
    for (size_t i = 0, first = SIZE_MAX; i < successors.size(); ++i) {
      if (!counts(successors[i], *restriction)) continue;
      if (successors[i].restrictions[0]->count > 1) derive(kBottom);
      if (first == SIZE_MAX) {
        first = i;
        continue;
      }
      const Successor gone = std::move(successors[i]);
      successors.erase(successors.begin() + static_cast<ptrdiff_t>(i--));
      --contexts_[gone.context].users;
      std::ranges::copy(gone.restrictions, std::back_inserter(successors[first].restrictions));
      for (const Atom seed : gone.seeds) add_seed(successors[first], seed);
      for (const Role role : gone.roles) add_role(successors[first], role);
      changed = true;
    }
  }
  return changed;
}

//   H ⊑ ∃r.K    K ⊑ ∃s.L    K ⊑ ≤1 t.B    r⁻ ⊑* t    s ⊑* t    H ⊑ B    L ⊑ B
//   ─────────────────────────────────────────────────────────────────────────
//                        H ⊑ L      H ⊑ ∃(r ⊓ s⁻).K
bool HornSaturation::merge_with_parent(Successor& successor) {
  const Context& below = contexts_[successor.context];
  const size_t roles = successor.roles.size();
  for (const Program::Cardinality* restriction : below.at_most) {
    if (restriction->count != 1 || !has(restriction->filler) || !leads_back(successor, restriction->role)) continue;
    for (const Successor& further : below.successors) {
      if (!counts(further, *restriction)) continue;
      for (const Atom seed : further.seeds) derive(seed);
      for (const Role role : std::vector(further.roles)) add_role(successor, inverse(role));
    }
  }
  return successor.roles.size() > roles;
}

//   H ⊑ B₁ ⊔ ... ⊔ Bₘ    Bᵢ ⊑ A for each Bᵢ that is not ruled out
//   ─────────────────────────────────────────────────────────────
//                               H ⊑ A
void HornSaturation::keep_common_consequences() {
  for (const int32_t clause : context_->disjunctions) {
    const auto heads = program_.heads[clause];
    if (std::ranges::any_of(heads, [&](Atom head) { return has(head); })) continue;
    std::optional<std::vector<Atom>> common;
    for (const Atom head : heads) {
      const Context& branch = contexts_[of_atom_[head]];
      std::vector<Atom> news;
      std::ranges::copy_if(branch.label, std::back_inserter(news), [&](Atom atom) { return !has(atom); });
      const auto conflicts = [&](Atom atom) {
        return std::ranges::any_of(program_.conflicts[atom], [&](Program::Trigger trigger) {
          return has(trigger.partner) && program_.bodies[trigger.clause].size() == 2;
        });
      };
      if (branch.unsatisfiable || std::ranges::any_of(news, conflicts)) continue;
      std::ranges::sort(news);
      if (common) std::erase_if(*common, [&](Atom atom) { return !std::ranges::binary_search(news, atom); });
      if (!common) common = std::move(news);
    }
    if (!common) return derive(kBottom);
    for (const Atom atom : *common) derive(atom);
  }
}

// A context that was finished by an earlier run never changes, nor does any that it leads to.
std::vector<ContextId> HornSaturation::find_closed() {
  std::vector<ContextId> checked = std::exchange(unchecked_, {}), stack;
  sort_distinct(checked);
  std::erase_if(checked, [&](ContextId id) { return contexts_[id].unsatisfiable; });
  for (const ContextId id : checked) {
    load(id);
    context_->open = context_->users == 0 || is_open_itself();
  }
  const auto open_if_successor_is = [&](ContextId id) {
    const auto is_open = [&](const Successor& successor) { return contexts_[successor.context].open; };
    if (contexts_[id].open || std::ranges::none_of(contexts_[id].successors, is_open)) return;
    contexts_[id].open = true;
    stack.push_back(id);
  };
  std::ranges::for_each(checked, open_if_successor_is);
  while (!stack.empty()) {
    const ContextId top = stack.back();
    stack.pop_back();
    std::ranges::for_each(contexts_[top].listeners, open_if_successor_is);
  }
  std::erase_if(checked, [&](ContextId id) { return contexts_[id].open; });
  return checked;
}

// Whether the context in hand might break some clause if it were taken as an element, with its successors below it.
bool HornSaturation::is_open_itself() const {
  const Context& context = *context_;
  for (const Atom atom : context.label) {
    if (program_.nominal_of[atom] != kNoNode || program_.kinds[atom] & Program::kLink) return true;
    for (const Program::Cardinality& restriction : program_.at_least[atom])
      if (program_.is_data_role[restriction.role]) return true;
  }
  for (const int32_t clause : context.disjunctions)
    if (std::ranges::none_of(program_.heads[clause], [&](Atom head) { return has(head); })) return true;
  const auto counted = [&](const Context& owner, const Program::Cardinality& restriction) {
    int64_t sum = 0;
    for (const Successor& successor : owner.successors)
      if (counts(successor, restriction)) sum += successor.restrictions[0]->count;
    return sum;
  };
  for (const Program::Cardinality* restriction : context.at_most)
    if (counted(context, *restriction) > restriction->count) return true;
  for (const Successor& successor : context.successors) {
    if (!successor.exact) return true;
    for (const Role role : successor.roles)
      for (const Role other : program_.disjoint_with[role])
        if (leads_back(successor, inverse(other))) return true;
    const Context& below = contexts_[successor.context];
    for (const Program::Cardinality* restriction : below.at_most)
      if (restriction->count > 1 && has(restriction->filler) && leads_back(successor, restriction->role) &&
          counted(below, *restriction) >= restriction->count)
        return true;
  }
  return false;
}

}  // namespace surnia::dl
