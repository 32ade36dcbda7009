# A short run: the preset of `autoig graded --problem mario`.
goal: graded
problem: mario
solver: chuffed
minTime: 700ms
maxTime: 3s
count: 20
budget: 300
wallTime: 4m

# Where the embedded Chuffed takes about a second or two. `autoig graded` starts here, and `autoig run` stays here.
parameters:
  nHouses: { range: [17, 18] }
  townSize: { range: [0, 100] }
  maxDetour: { range: [100, 500] }
  fuelPercent: { range: [70, 90] }
  minGold: { range: [1, 50] }
  maxGold: { range: [80, 100] }
