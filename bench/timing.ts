// Interleaved timing, so that a slow moment on the machine falls on every tool alike.

export interface Timing {
  median: number;
  /** The first and third quartile. */
  spread: [number, number];
}

export type Timings = Map<string, Timing>;

const WARM_UP_ROUNDS = 2;

export function summarise(samples: number[]): Timing {
  const sorted = samples.toSorted((one, other) => one - other);
  const at = (share: number): number => sorted[Math.round((sorted.length - 1) * share)]!;
  return {median: at(0.5), spread: [at(0.25), at(0.75)]};
}

/** Each contender prepares its own state, and returns the time of its command alone. */
export function interleave(contenders: [string, () => number][], rounds: number): Timings {
  const samples = contenders.map((): number[] => []);
  for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const position = (round + turn) % contenders.length;
      samples[position]!.push(contenders[position]![1]());
    }
  }
  return new Map(contenders.map(([name], position) => [name, summarise(samples[position]!.slice(WARM_UP_ROUNDS))]));
}

export function format(timing: Timing | undefined): string {
  if (!timing) return '';
  const [median, low, high] = [timing.median, ...timing.spread].map((value) =>
    value.toFixed(timing.median < 100 ? 1 : 0),
  );
  return `${median} (${low}–${high})`;
}

export function printTable(heading: string, rows: string[][]): void {
  const lines = [rows[0]!, rows[0]!.map(() => '---'), ...rows.slice(1)].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${heading}\n\n${lines.join('\n')}`);
}
