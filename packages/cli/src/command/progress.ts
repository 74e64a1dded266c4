import type { Writable } from 'node:stream';

export type Output = Writable & { readonly isTTY?: boolean };

export interface ProgressBar {
  /** A callback for a stage that takes the whole job from one fraction to another. */
  stage(name: string, from: number, to: number): (fraction: number) => void;
  clear(): void;
}

const QUIET_MS = 400;
const REDRAW_MS = 80;
const CELLS = 24;

/** A bar that appears only on a terminal, and only once the work has proved long. */
export function progressBar(stream: Output): ProgressBar {
  let nextDraw = performance.now() + QUIET_MS;
  let shown = '';
  return {
    stage: (name, from, to) => (fraction) => {
      const isNewStage = shown !== '' && shown !== name;
      if (!stream.isTTY || (performance.now() < nextDraw && !isNewStage)) return;
      nextDraw = performance.now() + REDRAW_MS;
      shown = name;
      const done = from + fraction * (to - from);
      const bar = '#'.repeat(Math.round(done * CELLS)).padEnd(CELLS, '-');
      stream.write(`\r[${bar}] ${String(Math.round(100 * done)).padStart(3)}% ${name}\x1b[K`);
    },
    clear() {
      if (shown) stream.write('\r\x1b[K');
      shown = '';
    },
  };
}
