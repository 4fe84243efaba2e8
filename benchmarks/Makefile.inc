EXTRA_DIST += benchmarks/accuracy.py benchmarks/compare.py benchmarks/large_jobs.py benchmarks/line_plot.py \
    benchmarks/prebuilt.py \
    benchmarks/loading.py benchmarks/measuring.py benchmarks/native benchmarks/native_cases.py \
    benchmarks/processes.py benchmarks/scaling.py benchmarks/scatter_plot.py benchmarks/testbed benchmarks/threads.py \
    benchmarks/workload_cases.py benchmarks/workloads
