/** How far a run has come. */
export interface Progress {
  /** Such as "parse" or "solve". The steps may change between releases. */
  step: string;
  /** The step's tasks. */
  done: number;
  total: number;
  /** While parsing: the bytes of all splits. While unpacking: the bytes so far. */
  bytes?: number;
  /** In the rounds: the last that is complete, and its error bound. */
  round?: number;
  errorBound?: number;
}
