// The options that `dumprank estimate` takes in addition to those of a ranking.

import { bytes, type Given, integer, oneOf, type Values } from "../../functions/base/option-parsing.ts";
import { OPTION_GROUPS, RUN_OPTIONS } from "../../functions/base/options.ts";
import { SIZES } from "../../functions/lambda/sizes.ts";

const { memorySize, concurrency } = SIZES;
const SAMPLED = "from a sample";

/** The headings of `estimate --help`, in order. */
export const ESTIMATE_GROUPS = {
  stack: "The AWS stack",
  counts: "Counts, if you know them",
  description: "Describing an input instead of naming one",
  ...OPTION_GROUPS,
} as const;

export const ESTIMATE_OPTIONS = {
  memorySize: {
    ...integer(memorySize.least, memorySize.most),
    group: "stack",
    fallback: memorySize.fallback,
    description: "the memory in MB of each Lambda function that holds bulk data",
  },
  concurrency: {
    ...integer(concurrency.least, concurrency.most),
    group: "stack",
    fallback: concurrency.fallback,
    description: "how many tasks run at once",
  },
  pages: {
    ...integer(1, 2e9),
    group: "counts",
    defaultText: SAMPLED,
    description: "the number of pages to rank, such as 7.2e6",
  },
  links: {
    ...integer(0, 1e12),
    group: "counts",
    defaultText: SAMPLED,
    description: "the number of links in the input",
  },
  redirectPages: {
    ...integer(0, 2e9),
    group: "counts",
    defaultText: SAMPLED,
    description: "the number of redirects in the input",
  },
  bytes: {
    ...bytes("1"),
    group: "description",
    description: "the input's size as stored, such as 20g; also give --format, --pages and --links",
  },
  compression: {
    ...oneOf("none", "bz2", "gzip", "xz", "zstd", "7z", "zip"),
    group: "description",
    defaultText: "none",
    description: "the input's compression",
  },
  textBytes: {
    ...bytes("1"),
    group: "description",
    defaultText: "4.5 times --bytes",
    description: "a compressed input's size when unpacked",
  },
  wikis: {
    ...integer(1, 2000),
    group: "description",
    defaultText: "1",
    description: "with --by-item, the number of wikis whose SQL dumps make up --bytes",
  },
  rounds: {
    ...integer(1, 100_000),
    group: "counts",
    defaultText: "from the damping and the stop rule",
    description: "the number of rounds to assume",
  },
  mirror: RUN_OPTIONS.mirror,
  contact: RUN_OPTIONS.contact,
} as const;

export type EstimateOptions = Values<typeof ESTIMATE_OPTIONS>;
export type GivenEstimateOptions = Given<typeof ESTIMATE_OPTIONS>;
