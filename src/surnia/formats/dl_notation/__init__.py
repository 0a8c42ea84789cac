"""The notation of description logic, as textbooks write it."""
