import { BrqError } from '@brq/core';
import { checkInteger, checkLimit, checkSizeLimit } from '@brq/core/internal';
import type { Model } from '../systems/model.js';
import { reducedSize } from './reduction.js';

export const MAX_NODES = 100;

interface SizeOptions {
  readonly count?: number;
  readonly nodes?: number;
  readonly maxNodes?: number;
}

export const finerNodes = (nodes: number): number => Math.max(nodes + 4, Math.round(1.5 * nodes));

/** How many exponents or roots to find. `usual` is the default for a system with memory. */
export function readCount(model: Model, { count, nodes }: SizeOptions, usual: number): number {
  if (nodes !== undefined) checkInteger(nodes, 'nodes', 2);
  const most = model.span > 0 && nodes === undefined ? Infinity : reducedSize(model, nodes ?? 0);
  if (count === undefined) return Math.min(most, model.span > 0 ? usual : 10);
  if (checkInteger(count, 'count', 1) <= most) return count;
  const cure = model.span > 0 ? 'lower it, or raise nodes' : 'lower it';
  throw new BrqError(
    'INVALID_COUNT',
    `count = ${count} is more than the ${most} dimensions of the system; ${cure}`,
  );
}

/** The nodes of the first reduction, which leave room for a finer one unless the caller has chosen them. */
export function firstNodes(model: Model, options: SizeOptions, count: number): number {
  const { nodes, maxNodes = MAX_NODES } = options;
  checkSizeLimit(maxNodes, 'maxNodes', 6);
  if (model.span === 0) return 0;
  if (nodes !== undefined) {
    checkLimit(nodes, 'nodes', options.maxNodes ?? Infinity, 'maxNodes');
    return nodes;
  }
  const needed = Math.max(2, Math.ceil(count / model.initial.length));
  checkLimit(finerNodes(needed), 'nodes', maxNodes, 'maxNodes');
  return Math.max(needed, Math.min(Math.max(16, 2 * needed + 6), Math.floor(maxNodes / 1.5), maxNodes - 4));
}
