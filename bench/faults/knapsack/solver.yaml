name: knapsack
command: [node, solver.js, "{input}"]
input: json
check: model
patterns:
  objective: "^best (-?\\d+)"
  optimal: "^best"
  unsatisfiable: "^infeasible"
  solution: "^(take = .*)"
