EXTRA_DIST += benchmarks/compare.py benchmarks/large_jobs.py benchmarks/loading.py benchmarks/measuring.py \
    benchmarks/native benchmarks/native_cases.py benchmarks/processes.py benchmarks/threads.py benchmarks/workloads
