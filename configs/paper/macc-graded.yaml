# The paper's graded experiment on macc, over the generator's full ranges. It takes days of CPU time.
# For its other solvers add --solver ortools, --solver picat or --solver yuck.
goal: graded
problem: macc
solver: chuffed
types: all
minTime: 10s
maxTime: 20m
budget: 2000
strategy: irace
confirm: off
memory: 8GB
generatorTime: 15m
