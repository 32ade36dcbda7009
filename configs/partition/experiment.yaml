# Two scripts that pick numbers that make half of their total, compared without a model.
generator: numbers.essence
favoured: search.yaml
base: table.yaml
check: [node, check.js, "{input}", "{solution}"]
minTime: 0.3
maxTime: 3
count: 5
parameters:
  largest: { log: true }
