# A laptop run, and the defaults of `autoig discriminate`.
goal: discriminating
problem: racp
favoured: chuffed
base: ortools
minTime: 700ms
maxTime: 4s
count: 20
budget: 300
wallTime: 90s

parameters:
  nTasks: { range: [20, 30] }
  nResources: { range: [3, 6] }
  nLayers: { range: [3, 7] }
  maxDuration: { range: [3, 10] }
  maxDemand: { range: [5, 12] }
  usagePercent: { range: [60, 100] }
  slackPercent: { range: [10, 60] }
