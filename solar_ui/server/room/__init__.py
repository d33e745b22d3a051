"""Several dashboard processes behind one address: `sunledger --workers N`."""

# In the environment of all workers but the first.
COMPILED_ELSEWHERE = "SUNLEDGER_COMPILED_ELSEWHERE"
