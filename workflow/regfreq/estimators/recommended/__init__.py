"""The flow exceeded once in T years, with all that is unknown counted. See docs/recommended.md."""
