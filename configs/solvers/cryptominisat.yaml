name: cryptominisat
command: [cryptominisat5, --verb, 0, --random, "{seed}", "{input}"]
input: dimacs
