// The options that an estimate takes beside a ranking's.

import { bytes, type Given, integer, oneOf, RUN_OPTIONS, type Values } from "../../functions/base/options.ts";
import { SIZES } from "../../functions/lambda/sizes.ts";

const { memorySize, concurrency } = SIZES;
const SAMPLED = "from a sample";

export const ESTIMATE_OPTIONS = {
  memorySize: {
    ...integer(memorySize.least, memorySize.most),
    fallback: memorySize.fallback,
    description: "the stack's memorySize, in MB",
  },
  concurrency: {
    ...integer(concurrency.least, concurrency.most),
    fallback: concurrency.fallback,
    description: "the stack's concurrency",
  },
  pages: { ...integer(1, 2e9), defaultText: SAMPLED, description: "pages to rank, such as 7.2e6" },
  links: { ...integer(0, 1e12), defaultText: SAMPLED, description: "links in the input" },
  redirectPages: { ...integer(0, 2e9), defaultText: SAMPLED, description: "redirects in the input" },
  bytes: { ...bytes("1"), description: "in place of an input: its size as stored" },
  compression: {
    ...oneOf("none", "bz2", "gzip", "xz", "zstd", "7z", "zip"),
    defaultText: "none",
    description: "in place of an input: how it is packed",
  },
  textBytes: {
    ...bytes("1"),
    defaultText: "4.5 times --bytes",
    description: "in place of a packed input: its size unpacked",
  },
  rounds: {
    ...integer(1, 100_000),
    defaultText: "from the damping and the stop rule",
    description: "rounds to reckon with",
  },
  mirror: RUN_OPTIONS.mirror,
  contact: RUN_OPTIONS.contact,
} as const;

export type EstimateOptions = Values<typeof ESTIMATE_OPTIONS>;
export type GivenEstimateOptions = Given<typeof ESTIMATE_OPTIONS>;
