"""Several dashboard processes behind one address: `sunledger --workers N`."""

# This environment variable is set for every worker but the first, so that only one of them
# precompiles the kernels.
COMPILED_ELSEWHERE = "SUNLEDGER_COMPILED_ELSEWHERE"
