name: cadical
command: [cadical, -q, "--seed={seed}", "{input}"]
input: dimacs
