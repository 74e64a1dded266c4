import { simdModule } from '@brq/core/internal';
import { kernelsBase64 } from '../generated/kernels.js';

interface Kernels {
  filter(
    y: number,
    out: number,
    count: number,
    taps: number,
    reach: number,
    even: boolean,
    summary: number,
  ): void;
  slopes(
    nodes: number,
    table: number,
    stride: number,
    count: number,
    reach: number,
    unit: number,
    out: number,
    summary: number,
  ): void;
}

export const workspace = /* @__PURE__ */ simdModule<Kernels>(kernelsBase64);

/** On fewer nodes than this, the copy to the kernel costs more than it saves. */
export const FEWEST_NODES = 128;

/** What a block of nodes says about its error. */
export interface BlockError {
  /** The largest amount that two more degrees would add to a derivative; NaN if a sample is not finite. */
  readonly term: number;
  /** The largest error that rounding the samples would cause. */
  readonly rounding: number;
  /** The largest derivative. */
  readonly size: number;
}
