// How a stack's functions are sized, and which steps share one. The construct, the functions and the estimate go by it.

import type { Capacity } from "../pipeline/step.ts";
import type { StoreCall } from "../pipeline/step-table.ts";

/** A deployment's two sizes. Each `fallback` is the most that a new account allows. */
export const SIZES = {
  memorySize: { fallback: 3008, least: 1024, most: 10_240 },
  concurrency: { fallback: 10, least: 1, most: 1000 },
} as const;

export type Sizes = Record<keyof typeof SIZES, number>;

export const MIB_PER_VCPU = 1769;
export const TIMEOUT_SECONDS = 900;
const SMALL_MEMORY = 1024;

export type Access = "Read" | "Write" | "Delete";

/** To list is part of reading: without `s3:ListBucket`, S3 answers 403 for an absent key, not 404. */
const ACCESS: Record<StoreCall, Access[]> = {
  read: ["Read"],
  list: ["Read"],
  write: ["Write"],
  copy: ["Read", "Write"],
  delete: ["Delete"],
};

export interface StepNeeds {
  size: "small" | "large";
  calls: readonly StoreCall[];
  readsInputs?: true;
}

export function accessOf({ calls }: StepNeeds): Access[] {
  return (["Read", "Write", "Delete"] as const).filter((access) => calls.some((call) => ACCESS[call].includes(access)));
}

/** Steps that need the same size and the same permissions share a function, and so its warm instances. */
export function functionOf(needs: StepNeeds): string {
  return [needs.size === "large" ? "Large" : "Small", ...accessOf(needs), needs.readsInputs ? "Inputs" : ""].join("");
}

/** In MiB. */
export function memoryOf({ size }: StepNeeds, memorySize: number): number {
  return size === "large" ? memorySize : Math.min(memorySize, SMALL_MEMORY);
}

/** That of the large functions, also in a small one: it is what tasks are planned for. */
export function capacityOf({ memorySize, concurrency }: Sizes): Capacity {
  return { memory: memorySize * 2 ** 20, shared: false, concurrency, threads: Math.ceil(memorySize / MIB_PER_VCPU) };
}
