// Timing and reporting.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Runs the contenders in turn, round after round, so that a change in the machine's speed touches them all alike.
 * Each is a function that resolves with its own measurement. Resolves with the median of each, by name.
 */
export async function interleave(contenders, { rounds = 7, warmUps = 1 } = {}) {
  const entries = Object.entries(contenders).map(([name, measure]) => ({ name, measure, samples: [] }));
  for (let round = -warmUps; round < rounds; round++) {
    for (const { name, measure, samples } of round % 2 === 0 ? entries : entries.toReversed()) {
      const sample = await measure();
      if (!Number.isFinite(sample)) throw new Error(`${name} gave ${sample}, not a measurement.`);
      if (round >= 0) samples.push(sample);
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)]));
}

/** Three significant digits. */
export const figure = (value, unit = "") =>
  `${value.toLocaleString("en-US", { maximumSignificantDigits: 3 })} ${unit}`.trim();

export function printTable(heads, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(`${[line(heads), `|${"---|".repeat(heads.length)}`, ...rows.map(line)].join("\n")}\n`);
}

/**
 * Prints rows of `{ name, ours, peer, peerName, unit, higherIsBetter, target }`.
 * The ratio is how many times better ours is, and `target` the least ratio that is wanted.
 */
export function printComparison(rows) {
  printTable(
    ["Work", "Treadle", "Peer", "Ratio", "Target"],
    rows.map(({ name, ours, peer, peerName, unit = "ms", higherIsBetter, target }) => {
      const ratio = higherIsBetter ? ours / peer : peer / ours;
      const verdict = target === undefined ? "" : `${figure(target)}, ${ratio >= target ? "met" : "missed"}`;
      return [
        name,
        figure(ours, unit),
        `${figure(peer, unit)}${peerName ? ` (${peerName})` : ""}`,
        figure(ratio),
        verdict,
      ];
    }),
  );
}

export const geometricMean = (ratios) =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
