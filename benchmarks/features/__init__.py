"""Times every feature through every interface. `python -m benchmarks.features --help` says how."""
