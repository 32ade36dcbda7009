# A short run: the preset of `autoig graded --problem racp`.
goal: graded
problem: racp
solver: chuffed
minTime: 700ms
maxTime: 3s
count: 30
budget: 300
wallTime: 90s

# Where the embedded Chuffed takes about a second or two. `autoig graded` starts here, and `autoig run` stays here.
parameters:
  nTasks: { range: [23, 28] }
  nResources: { range: [5, 6] }
  nLayers: { range: [4, 6] }
  maxDuration: { range: [4, 8] }
  maxDemand: { range: [6, 10] }
  usagePercent: { range: [70, 90] }
  slackPercent: { range: [30, 55] }
