"""The rows of one table: what each column holds, and why a row is set aside."""
