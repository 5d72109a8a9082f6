"""The flow exceeded once in T years, with all that is unknown counted. See docs/methods.md."""
