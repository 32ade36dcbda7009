# The paper's discriminating experiment on mario, over the generator's full ranges. It takes days of CPU time.
# It ran OR-Tools against Picat and against Yuck, both ways round: for example, add --favoured ortools --base yuck.
goal: discriminating
problem: mario
favoured: picat
base: ortools
types: all
minTime: 10s
maxTime: 20m
budget: 2000
strategy: irace
confirm: off
memory: 8GB
generatorTime: 15m
maxRatio: 9999 # never stop the base solver early
