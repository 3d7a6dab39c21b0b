/** A report of how far a run has come. */
export interface Progress {
  /** The current step, such as "parse" or "solve". The steps may change between releases. */
  step: string;
  /** How many of the step's `total` tasks have finished. */
  done: number;
  total: number;
  /** In `parse`, the size of all splits together. In `unpack` and `join`, the bytes unpacked or parsed so far. */
  bytes?: number;
  /** While ranking, the last complete round. `errorBound` is the bound after that round. */
  round?: number;
  errorBound?: number;
}
