# A short run: the preset of `autoig discriminate`.
goal: discriminating
problem: mario
favoured: chuffed
base: ortools
minTime: 700ms
maxTime: 4s
count: 20
budget: 300
wallTime: 90s

# The embedded Chuffed tends to win on the smaller towns, and CP-SAT on the larger.
parameters:
  nHouses: { range: [15, 23] }
  townSize: { range: [0, 100] }
  maxDetour: { range: [200, 500] }
  fuelPercent: { range: [70, 99] }
  minGold: { range: [1, 50] }
  maxGold: { range: [80, 100] }
