# A short run: the preset of `autoig graded --problem carpet-cutting`.
goal: graded
problem: carpet-cutting
solver: chuffed
minTime: 700ms
maxTime: 3s
count: 20
budget: 300
wallTime: 4m

# Where the embedded Chuffed takes about a second or two. `autoig graded` starts here, and `autoig run` stays here.
parameters:
  nRooms: { range: [7, 8] }
  shapedPercent: { range: [15, 40] }
  nStrips: { range: [2, 3] }
  turnPercent: { range: [20, 50] }
  nStairs: { range: [0, 1] }
  rollWidth: { range: [150, 400] }
  sizePercent: { range: [70, 100] }
