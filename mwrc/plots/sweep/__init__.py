"""The figures of a sweep, of a scenario or of a study."""
