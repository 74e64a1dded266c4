/** Passes on a fraction each time that it has grown by a hundredth, and at the end. */
export function throttle(onProgress: ((fraction: number) => void) | undefined): (fraction: number) => void {
  let due = 0.01;
  return (fraction) => {
    if (!onProgress || (fraction < due && fraction < 1)) return;
    due = fraction + 0.01;
    onProgress(fraction);
  };
}
