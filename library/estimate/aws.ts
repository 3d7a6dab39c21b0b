// The estimate's model of AWS: prices, throughput and latency. docs/aws.md says which figures are published and which
// are assumed.

/** Prices in dollars, in us-east-1. `read` and `write` are S3 requests. */
export const PRICES = {
  gigabyteSecond: 0.0000133334,
  invocation: 0.2 / 1e6,
  transition: 0.025 / 1000,
  read: 0.0004 / 1000,
  write: 0.005 / 1000,
} as const;

/** Rates per second. */
export const SPEEDS = {
  /** The network bandwidth of one Lambda instance. */
  bytes: 625e6 / 8,
  /** S3's request limits for one prefix of a bucket. */
  reads: 5500,
  writes: 3500,
  /** How many items a Distributed Map starts. */
  items: 100,
} as const;

/** Latencies in seconds. */
export const DELAYS = {
  request: 0.03,
  /** The vCPU time to sign and send one request. */
  requestCpu: 0.001,
  coldStart: 0.6,
  transition: 0.03,
  /** The time to start a Distributed Map and to notice that it has ended. */
  map: 2,
} as const;
