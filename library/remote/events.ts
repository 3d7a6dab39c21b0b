/** What happens on this side of a run on a stack. Amounts are bytes so far. */
export type StackEvent =
  { uploaded: number } | { execution: string; how: "Started" | "Resumed" | "Joined" } | { downloaded: number };
