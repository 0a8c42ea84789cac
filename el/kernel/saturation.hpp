// Saturates the contexts that a question needs, and keeps them for the next.
#pragma once

#include <map>

#include "el/kernel/keys.hpp"
#include "el/kernel/worker.hpp"

namespace surnia::el {

// After an exception, such as a cancellation, the object must be discarded.
class Saturation {
 public:
  Saturation(const NormalForm& form, int threads);

  Concept concept_count() const { return shared_.rules.concept_count; }

  bool is_consistent(const Poll& poll);

  // For each subject, the positions of the candidates that subsume it. The candidates are distinct and begin with ⊥,
  // and an unsatisfiable subject gets that one alone.
  Lists subsumers(std::span<const Concept> subjects, std::span<const Concept> candidates, const Poll& poll);

 private:
  using Positions = std::vector<int32_t>;

  void start(std::span<const Concept> roots);
  void settle(Team& team);
  void report(Concept root, const Positions& positions, Positions& out) const;
  std::map<size_t, Positions> assume_inhabited(std::span<const Concept> subjects, const Lists& known,
                                               const Positions& positions, const Poll& poll);

  SharedState shared_;
  const Keys keys_;
  std::deque<Worker> workers_;
  std::vector<bool> ordered_;  // seen by `start`
  bool checked_ = false;
};

}  // namespace surnia::el
