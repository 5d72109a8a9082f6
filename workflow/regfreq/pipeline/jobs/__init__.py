"""The jobs that the rules start. Each loads its files, calls the library and saves."""
