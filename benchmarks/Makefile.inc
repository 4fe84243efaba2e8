EXTRA_DIST += benchmarks/compare.py benchmarks/loading.py benchmarks/measuring.py benchmarks/workloads
