// A lock with an expiry time, kept as a small file in the store. It lets one caller at a time do something, across all
// of a stack's functions.

import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { RunFailed } from "../base/errors.ts";
import type { Store } from "./store.ts";

/** What `withLease` returns when another caller holds the lease. */
export const LEASE_TAKEN = Symbol("taken");

/** A lease lasts this much longer, to allow for differences between the machines' clocks. */
const CLOCK_SKEW_MS = 5000;
const MAX_BACKOFF_MS = 2000;

interface Lease {
  holder?: string;
  /** When the lease expires, in milliseconds since 1970. */
  until: number;
}

const decodeLease = (content: Uint8Array | undefined): Lease =>
  content ? JSON.parse(Buffer.from(content).toString()) : { until: 0 };
const encodeLease = (lease: Lease): Uint8Array => Buffer.from(JSON.stringify(lease));

/**
 * Runs `work` while holding the lease at `key`, or returns `LEASE_TAKEN` if another caller holds it. If the holder
 * dies, its lease expires after `timeLeftMs`. That is the time left to the Lambda invocation, so the holder cannot
 * outlive its lease.
 */
export async function withLease<T>(
  store: Store,
  key: string,
  timeLeftMs: number,
  work: () => Promise<T>,
): Promise<T | typeof LEASE_TAKEN> {
  const holder = randomUUID();
  const until = Math.min(Number.MAX_SAFE_INTEGER, Date.now() + timeLeftMs + CLOCK_SKEW_MS);
  let held = false;
  await store.update(key, (content) => {
    const lease = decodeLease(content);
    // `update` may call this function again on its own result, so the holder may already be this caller.
    held = lease.holder === holder || lease.until < Date.now();
    return held ? encodeLease({ holder, until }) : undefined;
  });
  if (!held) return LEASE_TAKEN;
  try {
    return await work();
  } finally {
    await store.update(key, (content) =>
      decodeLease(content).holder === holder ? encodeLease({ until: 0 }) : undefined,
    );
  }
}

/**
 * Repeats `attempt`, with exponential backoff, for as long as it returns `LEASE_TAKEN`. Throws `RunFailed` after
 * `timeoutMs`. `resource` names what the lease guards, for the error message.
 */
export async function retryWhileLeased<T>(
  resource: string,
  timeoutMs: number,
  attempt: () => Promise<T | typeof LEASE_TAKEN>,
): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (let backoffMs = 50; ; backoffMs = Math.min(MAX_BACKOFF_MS, 2 * backoffMs)) {
    const result = await attempt();
    if (result !== LEASE_TAKEN) return result;
    if (Date.now() > deadline) throw new RunFailed(`${resource} is in use by another call.\nTry again in 15 minutes.`);
    await sleep(backoffMs * (0.5 + Math.random()));
  }
}
