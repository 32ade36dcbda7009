# Its seed must not be 0, and its assignment goes to a file.
name: minisat
command: [minisat, -verb=0, "-rnd-seed={seed}.5", "{input}", "{output}"]
input: dimacs
