export const pick = (random, list) => list[Math.floor(random() * list.length)];

/** Draws a hostile scale for a problem that is posed on [0, 1] with values near 1. */
export function drawFrame(random) {
  const [start, length] = pick(random, [
    [0, 1],
    [0, 1e-9],
    [0, 1e12],
    [1e6, 100],
    [1.7e9, 86_400],
    [-3, 7],
  ]);
  const size = pick(random, [1e-9, 1, 1e9]);
  return {
    length,
    size,
    interval: [start, start + length],
    toX: (u) => start + length * u,
    toUnit: (x) => (x - start) / length,
    label: `of size ${size} on [${start}, ${start + length}]`,
  };
}

/** `count` problems from each family. */
export const drawn = (families, count, make) =>
  Object.entries(families).flatMap(([name, family]) =>
    Array.from({ length: count }, (_, trial) => make(`${name} ${trial}`, family, trial)).flat(),
  );
