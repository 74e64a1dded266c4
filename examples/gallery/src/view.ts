import { draw } from './chart.js';
import type { Figure } from './figure.js';
import { compute } from './queue.js';

const sources = import.meta.glob<string>('./demos/*.ts', { eager: true, query: '?raw', import: 'default' });

/** The lines of a demo between its two markers, so that the page shows the code that ran. */
function shownCode(name: string): string {
  const lines = /\/\/ #region shown\n([^]*?)\n\s*\/\/ #endregion/
    .exec(sources[`./demos/${name}.ts`])![1]
    .split('\n');
  const indent = lines[0].search(/\S/);
  return lines.map((line) => line.slice(indent)).join('\n');
}

/** Connects a section to a demo. The returned function runs the demo and shows its figure. */
export function connect(
  section: HTMLElement,
  name: string,
  onFigure?: (figure?: Figure) => void,
): (...args: unknown[]) => void {
  const chart = section.querySelector('.chart')!;
  section.querySelector('code')!.textContent = shownCode(name);
  let figure: Figure | undefined;
  let width = 0;
  let latest = 0;
  const redraw = (): void =>
    chart.replaceChildren(...(figure ? [draw(figure, (width = chart.clientWidth))] : []));
  new ResizeObserver(() => chart.clientWidth !== width && requestAnimationFrame(redraw)).observe(chart);

  return (...args) => {
    const request = ++latest;
    section.ariaBusy = 'true';
    compute(name, args, (reply) => {
      figure = 'figure' in reply ? reply.figure : undefined;
      redraw();
      onFigure?.(figure);
      section.classList.toggle('failed', !figure);
      section.querySelector('.summary')!.textContent =
        'figure' in reply ? reply.figure.summary : reply.failure;
      document.querySelector('#backend')!.textContent = reply.simd
        ? 'The WebAssembly SIMD kernels are running.'
        : 'WebAssembly is not available here, so the plain TypeScript kernels are running.';
      if (request === latest) section.ariaBusy = 'false';
    });
  };
}
