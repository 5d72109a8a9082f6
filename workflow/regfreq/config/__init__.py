"""The configuration of a study: its schema, and how a file becomes one."""
