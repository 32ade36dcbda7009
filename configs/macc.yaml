# A short run: the preset of `autoig graded --problem macc`.
goal: graded
problem: macc
solver: chuffed
minTime: 700ms
maxTime: 3s
count: 20
budget: 300
wallTime: 4m

# Where the embedded Chuffed takes about a second or two. `autoig graded` starts here, and `autoig run` stays here.
parameters:
  side: { range: [6, 7] }
  nRobots: { range: [2, 3] }
  nColumns: { range: [3, 4] }
  maxHeight: { range: [1, 2] }
  heightPercent: { range: [0, 50] }
  timePercent: { range: [45, 90] }
