#include "el/kernel/worker.hpp"

#include <utility>

namespace surnia::el {

// ---- Applying the inferences. ----

// A conjunction that has just become true is among all conjunctions of the new subsumers, and also among the anchored
// conjunctions of all subsumers. Whichever is less work is searched, so a very common operand costs little.
void Worker::compose_conjunctions() {
  const auto old = context_->subsumers.all();
  const size_t from = composed_, to = composed_ = subsumers_.size();
  const auto rules_at = [&](size_t i) { return rules_.of(subsumers_[i].id); };
  bool by_anchor = old.empty() && from == 0;
  if (!by_anchor) {
    ptrdiff_t saving = -4 * static_cast<ptrdiff_t>(old.size() + from);
    for (size_t i = from; i < to; ++i) saving += std::ssize(rules_at(i).conjuncts());
    for (size_t i = 0; i < to && saving > 0; ++i) saving -= std::ssize(rules_at(i).anchored());
    for (size_t i = 0; i < old.size() && saving > 0; ++i) saving -= std::ssize(rules_.of(old[i].id).anchored());
    by_anchor = saving > 0;
  }
  if (by_anchor) {
    for (const Subsumer subsumer : old) try_conjuncts(subsumer.id, rules_.of(subsumer.id).anchored());
    for (size_t i = 0; i < to; ++i) try_conjuncts(subsumers_[i].id, rules_at(i).anchored());
  } else {
    for (size_t i = from; i < to; ++i) try_conjuncts(subsumers_[i].id, rules_at(i).conjuncts());
  }
}

void Worker::try_conjuncts(Concept trigger, std::span<const RuleIndex::Conjunct> conjuncts) {
  steps_ += conjuncts.size();
  infer_conjunctions(
      rules_, trigger, conjuncts, [&](Concept c) { return has(c); },
      [&](Concept conjunction, const auto&) { derive(conjunction, kComposed); });
}

// Takes what the target of a new link has published, and subscribes to what it will publish.
void Worker::follow(Edge link) {
  Context& target = shared_.contexts[link.target];
  std::span<const Edge> offers;
  std::span<const Subsumer> subsumers;
  {
    const std::lock_guard guard(target);
    save(link.target);
    target.predecessors.push_back({link.role, root_}, memory());
    offers = target.offers.all();
    subsumers = target.subsumers.all();
    if (subsumers.empty()) wake(link.target, target);
  }
  read(link.role, offers, subsumers);
  offer_link(shared_, link, [&](Edge made) { offer(made); });
  if (context_->inhabited) inhabit_target(root_, link, *this);
  if (link.role == kSame && !shared_.is_nominal[root_]) {
    const std::lock_guard guard(shared_.mutex);
    shared_.singletons.push_back(root_);
  }
}

void Worker::read(Role role, std::span<const Edge> offers, std::span<const Subsumer> subsumers) {
  spend(infer_over_link(shared_, role, offers, subsumers, [&](Edge conclusion) { accept(conclusion); }));
}

// Applies the inferences once more to what overdeletion has left. This worker is alone.
void Worker::rederive() {
  for (const Subsumer subsumer : context_->subsumers.all()) {
    infer_from_subsumer(shared_, root_, subsumer, *this);
    try_conjuncts(subsumer.id, rules_.of(subsumer.id).anchored());
  }
  offers_.clear();  // the predecessors have these
  for (const Edge link : context_->links.all()) {
    const Context& target = shared_.contexts[link.target];
    read(link.role, target.offers.all(), target.subsumers.all());
  }
}

// ---- Keeping conclusions. ----

void Worker::derive(Concept c, Role how) {
  if (has(c)) return;
  present_[c >> 6] |= uint64_t{1} << (c & 63);
  rules_.prefetch_bounds(c);
  subsumers_.push_back({c, false, how});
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
  } else {
    derive(conclusion.target, conclusion.role);
  }
}

void Worker::receive(Edge message) {
  if (message.role >= kCopied) {
    accept(message);
  } else if (message.role == kMember) {
    count_member(message.target);
  } else if (message.role == kBroken) {
    rederive();
  } else if (!std::exchange(context_->inhabited, true)) {
    infer_from_inhabited(shared_, root_, *this);
  }
}

// ---- The order of work. ----

void Worker::run(Team& team, int member) {
  team_ = &team;
  member_ = member;
  present_.resize(rules_.size() / 64 + 1);
  for (std::vector<Concept> batch; shared_.agenda.exchange(woken_, batch, team, member);)
    for (const Concept root : batch) saturate(root);
}

// Left to itself, the compiler runs out of its budget for inlining before it gets to the innermost loops.
[[gnu::flatten]] void Worker::saturate(Concept root) {
  load(root);
  do {
    for (const Edge message : inbox_) receive(message);
    size_t applied = 0, followed = 0;
    // Nothing but ⊥ matters about an unsatisfiable context.
    for (; !has(kBottom); spend(1)) {
      if (applied < subsumers_.size()) {
        if (applied + 2 < subsumers_.size()) rules_.prefetch_rules(subsumers_[applied + 2].id);
        infer_from_subsumer(shared_, root_, subsumers_[applied++], *this);
      } else if (followed < links_.size()) {
        follow(links_[followed++]);
      } else if (composed_ < subsumers_.size()) {
        compose_conjunctions();
      } else {
        break;
      }
    }
    links_.resize(followed);
  } while (publish());
}

void Worker::load(Concept root) {
  root_ = root;
  context_ = &shared_.contexts[root];
  links_loaded_ = false;
  for (const Subsumer subsumer : context_->subsumers.all())
    present_[subsumer.id >> 6] |= uint64_t{1} << (subsumer.id & 63);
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
  if (!subsumers_.empty() && shared_.is_nominal[root_]) shared_.nominals_grew = true;
  context.links.append(links_, memory());
  std::span<const Edge> predecessors;
  std::span<const Subsumer> all_subsumers;
  bool more = false;
  {
    const std::lock_guard guard(context);
    context.subsumers.append(subsumers_, memory());
    context.offers.append(offers_, memory());
    predecessors = context.predecessors.all();
    all_subsumers = context.subsumers.all();
    context.scheduled = more = context.inbox != nullptr;
    if (const auto waiting = std::move(context.inbox)) inbox_.swap(*waiting);
  }
  if (!offers_.empty() || (!subsumers_.empty() && shared_.has_nominals)) tell(predecessors, offers_);
  if (!more)
    for (const Subsumer subsumer : all_subsumers) present_[subsumer.id >> 6] = 0;
  subsumers_.clear();
  links_.clear();
  offers_.clear();
  composed_ = 0;
  return more;
}

// Of some offers, and of the new subsumers.
void Worker::tell(std::span<const Edge> predecessors, std::span<const Edge> offers) {
  for (const auto [role, source] : predecessors) {
    outbox_.clear();
    steps_ +=
        infer_over_link(shared_, role, offers, subsumers_, [&](Edge conclusion) { outbox_.push_back(conclusion); });
    if (!outbox_.empty()) send(source, outbox_);
  }
}

void Worker::send_offer(Concept root, Edge made) {
  Context& context = shared_.contexts[root];
  if (context.unsatisfiable) return;
  save(root);
  context.offers.push_back(made, memory());
  tell(context.predecessors.all(), {&made, 1});
}

void Worker::send(Concept root, std::span<const Edge> messages) {
  Context& context = shared_.contexts[root];
  const std::lock_guard guard(context);
  save(root);
  if (!context.inbox) context.inbox = std::make_unique<std::vector<Edge>>();
  context.inbox->insert(context.inbox->end(), messages.begin(), messages.end());
  wake(root, context);
}

void Worker::wake(Concept root, Context& context) {
  if (!context.scheduled) woken_.push_back(root);
  context.scheduled = true;
}

void Worker::save(Concept root) {
  if (shared_.trail) shared_.trail->save(root, shared_.contexts[root]);
}

void Worker::spend(size_t steps) {
  if ((steps_ += steps) < 50'000) return;
  steps_ = 0;
  team_->check(member_);
}

}  // namespace surnia::el
