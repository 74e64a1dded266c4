export interface Mark {
  readonly gamma: number;
  /** 0 for the largest exponent. */
  readonly rank: number;
  readonly value: number;
  readonly error: number;
  readonly isDoubtful: boolean;
}

const GAMMAS = [3, 3.5, 4, 4.5, 5];
const LEVELS = [0.2, 0.1, 0, -0.1, -0.2, -0.3, -0.4, -0.5, -0.6];

export function textPlot(marks: Mark[]): string {
  const column = (gamma: number): number => Math.round((gamma - 2.6) * 30);
  const rows = LEVELS.map((level) => Array<string>(column(5) + 1).fill(level === 0 ? '·' : ' '));
  for (const { gamma, rank, value, isDoubtful } of [...marks].reverse()) {
    const row = rows[Math.round((LEVELS[0] - value) * 10)];
    if (row) row[column(gamma)] = isDoubtful ? '?' : '●○'[rank];
  }
  const axis = GAMMAS.reduce((line, gamma) => line.padEnd(column(gamma) + 6) + gamma, '');
  return [
    ...rows.map((row, k) => `${LEVELS[k].toFixed(1).padStart(4)} │${row.join('')}`.trimEnd()),
    axis,
  ].join('\n');
}

export function svgPlot(marks: Mark[]): string {
  const x = (gamma: number): number => Math.round(70 + (gamma - 2.6) * 270);
  const y = (value: number): number => Math.round(150 - 400 * Math.min(0.25, Math.max(-0.65, value)));
  const parts = [
    '<rect width="750" height="450" fill="white"/>',
    '<text x="375" y="28">Lyapunov exponents: first (blue), second (orange), hollow with a warning</text>',
    ...LEVELS.map(
      (level) =>
        `<path d="M60 ${y(level)}H730" stroke="${level === 0 ? '#555' : '#e4e4e4'}"/><text x="35" y="${y(level) + 5}">${level}</text>`,
    ),
    ...GAMMAS.map((gamma) => `<text x="${x(gamma)}" y="430">γ = ${gamma}</text>`),
    ...[...marks].reverse().map(({ gamma, rank, value, error, isDoubtful }) => {
      const colour = ['#1f6fb4', '#e07b1a'][rank];
      const bar = `<path d="M${x(gamma)} ${y(value - error)}V${y(value + error)}"/>`;
      const dot = `<circle cx="${x(gamma)}" cy="${y(value)}" r="${2 + rank}" fill="${isDoubtful ? 'white' : colour}"/>`;
      return `<g stroke="${colour}">${bar}${dot}</g>`;
    }),
  ];
  const style = 'font-family="sans-serif" font-size="14" text-anchor="middle"';
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 750 450" ${style}>\n${parts.join('\n')}\n</svg>\n`;
}
