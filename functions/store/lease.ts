// Lets one caller at a time do something, across all of a stack's functions.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { RunFailed } from "../base/errors.ts";
import type { Store } from "./store.ts";

export const TAKEN = Symbol("taken");

/** For clocks that differ. */
const SLACK_MS = 5000;
const LONGEST_PAUSE_MS = 2000;

interface Lease {
  holder?: string;
  /** Milliseconds since 1970. */
  until: number;
}

const decoded = (content: Uint8Array | undefined): Lease =>
  content ? JSON.parse(Buffer.from(content).toString()) : { until: 0 };
const encoded = (lease: Lease): Uint8Array => Buffer.from(JSON.stringify(lease));

/**
 * Does `work` unless another caller has the lease at `key`. The lease of a caller that dies lapses after `timeLeftMs`,
 * which Lambda does not let it outlive.
 */
export async function withLease<T>(
  store: Store,
  key: string,
  timeLeftMs: number,
  work: () => Promise<T>,
): Promise<T | typeof TAKEN> {
  const holder = randomUUID();
  const until = Math.min(Number.MAX_SAFE_INTEGER, Date.now() + timeLeftMs + SLACK_MS);
  let held = false;
  await store.update(key, (content) => {
    const lease = decoded(content);
    held = lease.holder === holder || lease.until < Date.now();
    return held ? encoded({ holder, until }) : undefined;
  });
  if (!held) return TAKEN;
  try {
    return await work();
  } finally {
    await store.update(key, (content) => (decoded(content).holder === holder ? encoded({ until: 0 }) : undefined));
  }
}

/** Repeats `attempt` while it finds its lease taken, for up to `patienceMs`. `what` names what the lease guards. */
export async function whenFree<T>(
  what: string,
  patienceMs: number,
  attempt: () => Promise<T | typeof TAKEN>,
): Promise<T> {
  const deadline = Date.now() + patienceMs;
  for (let pauseMs = 50; ; pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * pauseMs)) {
    const result = await attempt();
    if (result !== TAKEN) return result;
    if (Date.now() > deadline) throw new RunFailed(`${what} is in use by another call.\nTry again in 15 minutes.`);
    await sleep(pauseMs * (0.5 + Math.random()));
  }
}
