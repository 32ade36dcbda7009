name: search
command: [node, search.mjs, "{input}"]
input: json
patterns:
  solution: ^(take = .*)
  objective: ^optimum (\d+)
  optimal: ^optimum
check: model
