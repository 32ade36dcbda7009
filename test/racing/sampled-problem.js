// A simulated run from samples. Plain JavaScript, so that a script can load it too.

/** Each sample has its own size and its own speed. The band is 1 to 5 s, and the `dead` samples never reach it. */
export function sampledProblem(count, dead = []) {
  const names = Array.from({ length: count }, (_, at) => `s${at}`);
  const space = {
    parameters: [
      { kind: 'categorical', name: 'sample', values: names },
      { kind: 'integer', name: 'n', min: 2, max: 900, log: true },
      { kind: 'real', name: 'change', min: 0.05, max: 0.6 },
    ],
  };
  const lines = names.map((sample, at) => ({
    origin: { sample, n: 150 + 20 * at, change: 0.25 },
    exponents: { n: 1 },
    size: Math.log(150 + 20 * at),
    start: Math.log(0.2),
    loose: { change: 0.05 },
    tight: { change: 0.6 },
  }));
  const evaluate = ({ sample, n }, random) => {
    const at = names.indexOf(sample);
    // The times of later samples vary more, so they hit the band less often.
    const noise = (0.7 + (at % 4)) * (2 * random() - 1);
    const search = 2 * (n / (70 + 15 * ((7 * at) % 5))) ** 5 * Math.exp(noise);
    const seconds = Math.min(5, 0.2 + (dead.includes(at) && search < 5 ? 0 : search));
    return {
      penalty: -Number(seconds >= 1 && seconds < 5),
      cpuSeconds: seconds,
      difficulty: Math.log(seconds) / Math.log(5),
      censored: seconds === 5,
      features: { 'data.n': n, 'data.weight.mean': 10 + at },
    };
  };
  return { names, space, lines, evaluate };
}
