# The study of the AutoIG paper (sections 5 to 7). It needs a cluster for weeks, so look at --dry-run first.
# Picat and Yuck must be installed; `autoig solvers` says how.
#
# The paper also ranks the solvers on the MiniZinc Challenge's instances, which are not shipped. Put their data files
# in a subfolder for each problem, such as challenge/racp, and add --real challenge.
problems: [macc, carpet-cutting, mario, racp, lot-sizing]
solvers: [ortools, picat, chuffed, yuck]
pairs: # each is run both ways round
  - [ortools, picat]
  - [ortools, yuck]
types: all
minTime: 10s
maxTime: 20m
budget: 2000 # evaluations for each run; there is no limit on time or on instances
sample: 50 # graded instances from each run, for the ranking
strategy: irace
confirm: off
memory: 8GB
generatorTime: 15m
maxRatio: 9999 # never stop the base solver early
