# A whole study in ten minutes on two cores: autoig study configs/studies/small.yaml
problems: [racp, mario]
solvers: [chuffed, ortools]
minTime: 1s
maxTime: 5s
count: 15 # a run that has this many instances leaves its time to the others
wallTime: 10m
