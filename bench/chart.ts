// The results as an SVG of bars, each scenario on its own scale.
import type {Result} from './scenarios.js';

const [WIDTH, LABELS, BARS, ROW] = [720, 200, 440, 18];

export function chartOf(results: Result[]): string {
  const parts: string[] = [];
  let y = 8;
  for (const {name, timings} of results) {
    parts.push(`<text x="12" y="${(y += ROW + 6)}" font-weight="bold">${name}</text>`);
    const longest = Math.max(...[...timings.values()].map(({median}) => median));
    for (const [tool, {median}] of timings) {
      const width = Math.round((median / longest) * BARS);
      y += ROW;
      parts.push(
        `<text x="${LABELS - 8}" y="${y}" text-anchor="end">${tool.replaceAll('`', '')}</text>`,
        `<rect x="${LABELS}" y="${y - 11}" width="${width}" height="13" fill="${tool.startsWith('ours') ? '#1a7f37' : '#afb8c1'}"/>`,
        `<text x="${LABELS + width + 6}" y="${y}">${median.toFixed(0)} ms</text>`,
      );
    }
  }
  const frame = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 16}" font-family="sans-serif" font-size="12" fill="#1f2328">`;
  return `${frame}\n<rect width="100%" height="100%" fill="#fff"/>\n${parts.join('\n')}\n</svg>\n`;
}
