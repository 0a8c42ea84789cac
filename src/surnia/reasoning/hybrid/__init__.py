"""Shares a question between EL saturation and the DL engine, class by class."""
