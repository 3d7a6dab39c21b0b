// Says how much work the costly tests do. `npm test` does all of it, and `npm run test:quick` a part.

const QUICK = process.env.QUICK_TESTS === "1";

/** Returns the value for the kind of run. Unlike `caseCount`, it does not follow FUZZ_RUNS. */
export function fullOrQuick(full, quick) {
  return QUICK ? quick : full;
}

/**
 * Returns how many cases a seeded property test or fault test tries. The environment variable FUZZ_RUNS overrides both
 * counts, for a long run.
 */
export function caseCount(full, quick = Math.ceil(full / 10)) {
  return Number(process.env.FUZZ_RUNS ?? fullOrQuick(full, quick));
}

/**
 * Returns the size of an input that is large in order to expose quadratic time. The quick size checks the same results,
 * but only the full size is sure to make quadratic time fail.
 */
export function stressSize(full) {
  return fullOrQuick(full, full / 8);
}
