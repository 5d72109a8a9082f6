"""The pipeline's jobs. Each reads its files, calls the library and writes its files."""
