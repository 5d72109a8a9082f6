"""The flow exceeded once in T years when all that is unknown is counted. docs/recommended.md has the equations."""
