"""The benchmarks that `benchmarks/run` drives. Each module yields lines of Markdown."""
