// The options that an estimate takes beside a ranking's.

import { bytes, type Given, integer, oneOf, RUN_OPTIONS, type Values } from "../../functions/base/options.ts";
import { SIZES } from "../../functions/lambda/sizes.ts";

const { memorySize, concurrency } = SIZES;
const SAMPLED = "from a sample";

export const ESTIMATE_OPTIONS = {
  memorySize: {
    ...integer(memorySize.least, memorySize.most),
    fallback: memorySize.fallback,
    about: "the stack's memorySize, in MB",
  },
  concurrency: {
    ...integer(concurrency.least, concurrency.most),
    fallback: concurrency.fallback,
    about: "the stack's concurrency",
  },
  pages: { ...integer(1, 2e9), otherwise: SAMPLED, about: "pages to rank, such as 7.2e6" },
  links: { ...integer(0, 1e12), otherwise: SAMPLED, about: "links in the input" },
  redirectPages: { ...integer(0, 2e9), otherwise: SAMPLED, about: "redirects in the input" },
  bytes: { ...bytes("1"), about: "in place of an input: its size as stored" },
  compression: {
    ...oneOf("none", "bz2", "gzip", "xz", "zstd", "7z", "zip"),
    otherwise: "none",
    about: "in place of an input: how it is packed",
  },
  textBytes: { ...bytes("1"), otherwise: "4.5 times --bytes", about: "in place of a packed input: its size unpacked" },
  rounds: { ...integer(1, 100_000), otherwise: "from the damping and the stop rule", about: "rounds to reckon with" },
  mirror: RUN_OPTIONS.mirror,
  contact: RUN_OPTIONS.contact,
} as const;

export type EstimateOptions = Values<typeof ESTIMATE_OPTIONS>;
export type GivenEstimateOptions = Given<typeof ESTIMATE_OPTIONS>;
