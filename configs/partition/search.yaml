name: search
command: [node, search.js, "{input}"]
input: json
patterns:
  satisfiable: ^half
  unsatisfiable: ^none
  solution: ^half (.*)
