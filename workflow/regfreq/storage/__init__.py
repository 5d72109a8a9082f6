"""A results folder: where each file lies, how it is written, and who may write."""
