"""Starts the jobs of a local run by forking a process that has loaded the libraries, which saves seconds."""
