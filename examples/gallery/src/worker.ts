import { simdHasRun } from '@brq/core';
import type { Figure } from './figure.js';

export interface Request {
  readonly name: string;
  readonly args: unknown[];
}

export type Reply = { readonly simd: boolean } & ({ readonly figure: Figure } | { readonly failure: string });

const demos = import.meta.glob<(...args: unknown[]) => Figure>('./demos/*.ts', {
  eager: true,
  import: 'default',
});

addEventListener('message', ({ data: { name, args } }: MessageEvent<Request>) => {
  let outcome: { figure: Figure } | { failure: string };
  try {
    outcome = { figure: demos[`./demos/${name}.ts`](...args) };
  } catch (error) {
    outcome = { failure: error instanceof Error ? error.message : String(error) };
  }
  postMessage({ ...outcome, simd: simdHasRun() } satisfies Reply);
});
