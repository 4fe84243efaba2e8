EXTRA_DIST += benchmarks/compare.py benchmarks/workloads
