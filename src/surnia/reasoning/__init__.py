"""From questions to answers: the knowledge base, the planner that chooses its engines, and the tasks."""
