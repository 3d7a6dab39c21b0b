// Says how much work the costly tests do. `npm test` does all of it, and `npm run test:quick` a part.

const QUICK = process.env.QUICK_TESTS === "1";

/**
 * Returns how many cases a seeded property test or fault test tries. The environment variable FUZZ_RUNS overrides both
 * counts, for a long run.
 */
export function caseCount(full, quick = Math.ceil(full / 10)) {
  return Number(process.env.FUZZ_RUNS ?? (QUICK ? quick : full));
}

/**
 * Returns the size of an input that is large in order to expose quadratic time. The quick size checks the same results,
 * but only the full size is sure to make quadratic time fail.
 */
export function stressSize(full) {
  return QUICK ? full / 8 : full;
}
