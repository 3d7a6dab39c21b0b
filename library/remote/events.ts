/** The local progress of a run on a stack: the bytes uploaded so far, the execution, or the bytes downloaded so far. */
export type StackEvent =
  { uploaded: number } | { execution: string; how: "Started" | "Resumed" | "Joined" } | { downloaded: number };
