import { addMultiple, catchNotFinite } from '@brq/core/internal';
import { DORMAND_PRINCE_8 } from './dormand-prince-8.js';
import { ExplicitMethod } from './explicit.js';
import type { Linearization } from './linearization.js';
import { RadauMethod } from './radau.js';
import type { StepMethod, StepState } from './state.js';

/** The steps that must speak for the other method, net of those against, before a switch. */
const PATIENCE = 8;
/** A full Jacobian costs as many evaluations as size / 17 explicit steps, and the wait is twice that. */
const PATIENCE_PER_UNKNOWN = 1 / 8;
/** An implicit phase shorter than this did not pay. */
const SHORTEST_PHASE = 3 * PATIENCE;
/** Accuracy alone holds h λ of the explicit method below this multiple of tol^(1/8). The bounds keep it inside the stability region. */
const RESOLVED_STEP = { factor: 12, least: 0.6, most: 2 };
/** The way back needs h λ below this multiple of the threshold, since Radau takes longer steps. */
const RETURN_MARGIN = 2;
/** Below this size a dense factorisation costs no more than a few steps. */
const CHEAP_SIZE = 30;
/** A dense stiff solve costs about this many explicit steps for each entry of the Jacobian. */
const STEPS_PER_ENTRY = 1 / 20;
/** The numbers stored for each unknown and explicit step, with room for the store to double. */
const STORED_PER_STEP = 16;
/** The rounding of t is looked at once in this many steps. The explicit estimate magnifies it by about this much. */
const [CLOCK_STEPS, NOISE_GAIN] = [256, 1000];

/** Takes explicit steps while the problem allows them, and Radau steps while it is stiff. */
export class SwitchingMethod implements StepMethod {
  private readonly explicit: StepMethod;
  private implicit: RadauMethod | undefined;
  private current: StepMethod;
  private evidence: number = 0;
  private patience: number;
  private phaseSteps: number = 0;
  private step: number = 0;
  /** The steps for which the stiff method is kept, however little stiffness there is. */
  private stay: number = 0;
  private hasSwitched: boolean = false;
  /** An explicit step this long, in units of the fastest time scale, is no longer following that scale. */
  private readonly threshold: number;
  /** The explicit steps that cost as much as a stiff solve would, once the Jacobian's shape is known. */
  private breakEven: number | undefined;

  constructor(
    private readonly state: StepState,
    private readonly linearization: () => Linearization,
    private readonly maxEntries: number,
  ) {
    const { factor, least, most } = RESOLVED_STEP;
    this.threshold = Math.min(most, Math.max(least, factor * state.tol ** (1 / DORMAND_PRINCE_8.errorOrder)));
    this.current = this.explicit = new ExplicitMethod(state, DORMAND_PRINCE_8);
    this.patience = PATIENCE + (state.system.sparsity ? 0 : PATIENCE_PER_UNKNOWN * state.size);
  }

  get name(): string {
    return this.hasSwitched ? `${this.explicit.name} and radau` : this.explicit.name;
  }

  get errorOrder(): number {
    return this.current.errorOrder;
  }

  get stiffness(): number {
    return this.current.stiffness;
  }

  get isImplicit(): boolean {
    return this.current.isImplicit;
  }

  attempt(end: number): number {
    const { state } = this;
    if (this.current === this.explicit && this.evidence >= this.patience) {
      const n = state.size;
      // Dense factorisations are dear, but so is storing very many steps.
      this.breakEven ??=
        n < CHEAP_SIZE || this.isSparse()
          ? 0
          : Math.min(STEPS_PER_ENTRY * n * n, this.maxEntries / (STORED_PER_STEP * n));
      if (this.phaseSteps + state.remaining / Math.abs(end - state.t) > this.breakEven)
        this.switchTo(this.stiffMethod());
    }
    this.step = end - state.t;
    return this.current.attempt(end);
  }

  accept(growth: number): number {
    const amended = this.current.accept(growth);
    const isExplicit = this.current === this.explicit;
    const favoursOther = isExplicit
      ? this.stiffness > this.threshold
      : this.stiffness < RETURN_MARGIN * this.threshold;
    this.evidence = favoursOther ? this.evidence + 1 : Math.max(0, this.evidence - 1);
    this.phaseSteps++;
    if (isExplicit && this.phaseSteps % CLOCK_STEPS === 0 && this.feelsClock())
      [this.evidence, this.stay] = [this.patience, CLOCK_STEPS];
    if (isExplicit || this.stay-- > 0 || this.evidence < PATIENCE) return amended;
    // A switch that did not pay is tried less and less often.
    if (this.phaseSteps < SHORTEST_PHASE) this.patience *= 2;
    this.switchTo(this.explicit);
    return amended;
  }

  restart(): void {
    this.current.restart();
  }

  dropJacobian(): void {
    this.implicit?.dropJacobian();
  }

  fallBack(): boolean {
    if (this.hasSwitched) return false;
    this.switchTo(this.stiffMethod());
    return true;
  }

  /**
   * Whether it is the rounding of t that holds the explicit steps short. Their estimate magnifies that noise, and
   * they are then too short to show any stiffness. The stiff method allows for it.
   */
  private feelsClock(): boolean {
    const { state } = this;
    const change = new Float64Array(state.size);
    const next = state.t + Math.sign(this.step) * Number.EPSILON * Math.abs(state.t);
    if (catchNotFinite(() => state.evaluate(next, state.y, change))) return false;
    return NOISE_GAIN * Math.abs(this.step) * state.norm(addMultiple(change, -1, state.slope)) > 1;
  }

  private isSparse(): boolean {
    const linearization = this.linearization();
    linearization.update();
    return linearization.jacobian.structure !== 'dense';
  }

  private stiffMethod(): RadauMethod {
    return (this.implicit ??= new RadauMethod(this.state, this.linearization()));
  }

  private switchTo(method: StepMethod): void {
    this.current = method;
    this.hasSwitched = true;
    this.evidence = this.phaseSteps = 0;
    this.state.roundingError = undefined;
    method.restart();
  }
}
