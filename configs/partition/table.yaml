name: table
command: [node, table.js, "{input}"]
input: json
patterns:
  satisfiable: ^half
  unsatisfiable: ^none
  solution: ^half (.*)
