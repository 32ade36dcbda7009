# A short run: the preset of `autoig graded --problem lot-sizing`.
goal: graded
problem: lot-sizing
solver: chuffed
minTime: 700ms
maxTime: 3s
count: 20
budget: 300
wallTime: 4m

# Where the embedded Chuffed takes about a second or two. `autoig graded` starts here, and `autoig run` stays here.
parameters:
  nPeriods: { range: [13, 16] }
  nItems: { range: [4, 6] }
  loadPercent: { range: [80, 100] }
  maxDelay: { range: [4, 8] }
  stockCost: { range: [5, 20] }
  switchCost: { range: [50, 150] }
