import type { Reply, Request } from './worker.js';

const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
const waiting = new Map<string, { args: unknown[]; deliver: (reply: Reply) => void }>();
let running: ((reply: Reply) => void) | undefined;

function startNext(): void {
  const [next] = waiting;
  if (running || !next) return;
  const [name, { args, deliver }] = next;
  waiting.delete(name);
  running = deliver;
  worker.postMessage({ name, args } satisfies Request);
}

worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
  const deliver = running;
  running = undefined;
  startNext();
  deliver?.(data);
});

/** Runs a demo in the worker. A request that is still waiting gives way to a newer one for the same demo. */
export function compute(name: string, args: unknown[], deliver: (reply: Reply) => void): void {
  waiting.set(name, { args, deliver });
  startNext();
}
