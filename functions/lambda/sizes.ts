// The sizes of a stack's Lambdas, and which steps share one. The construct, the handlers and the estimate all use this.
import type { Capacity } from "../pipeline/sizing.ts";
import type { StepDeclaration, StoreCall } from "../pipeline/step-table.ts";

/** The two settings of a deployment. Each `fallback` is the most that a new AWS account allows. */
export const SIZES = {
  memorySize: { fallback: 3008, least: 1024, most: 10_240 },
  concurrency: { fallback: 10, least: 1, most: 1000 },
} as const;

export type Sizes = Record<keyof typeof SIZES, number>;

export const MIB_PER_VCPU = 1769;
export const TIMEOUT_SECONDS = 900;
const SMALL_MEMORY = 1024;

export type Access = "Read" | "Write" | "Delete";

/** Reading includes listing, because without `s3:ListBucket` S3 answers 403 for an absent key instead of 404. */
const ACCESS: Record<StoreCall, Access[]> = {
  read: ["Read"],
  list: ["Read"],
  write: ["Write"],
  copy: ["Read", "Write"],
  delete: ["Delete"],
};

/** The part of a step's declaration that decides which Lambda runs it. */
export type StepNeeds = Pick<StepDeclaration, "size" | "calls" | "readsInputs">;

export function accessOf({ calls }: StepNeeds): Access[] {
  return (["Read", "Write", "Delete"] as const).filter((access) => calls.some((call) => ACCESS[call].includes(access)));
}

/**
 * Returns the construct id of a step's Lambda. Steps with the same size and permissions share one, and so its warm
 * instances.
 */
export function functionOf(needs: StepNeeds): string {
  return [needs.size === "large" ? "Large" : "Small", ...accessOf(needs), needs.readsInputs ? "Inputs" : ""].join("");
}

/** Returns the memory of a step's Lambda, in MiB. */
export function memoryOf({ size }: StepNeeds, memorySize: number): number {
  return size === "large" ? memorySize : Math.min(memorySize, SMALL_MEMORY);
}

/** Returns the capacity of a large Lambda. A small one reports the same, because it plans tasks for the large ones. */
export function capacityOf({ memorySize, concurrency }: Sizes): Capacity {
  return { memory: memorySize * 2 ** 20, shared: false, concurrency, threads: Math.ceil(memorySize / MIB_PER_VCPU) };
}
