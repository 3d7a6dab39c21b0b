// Runs before every test file. `toMatchObject` compares an expected object by its enumerable keys. A RegExp, a Promise
// and a URL have none, so `{ message: /no page/ }` would match any message. This makes such a comparison an error.
import { expect } from "vitest";

const KEYLESS_TYPES = [RegExp, Promise, URL];

/** Returns undefined, which leaves the comparison to vitest, unless the expected value is one that anything matches. */
function refuseKeylessExpectation(_actual, expected) {
  if (typeof expected !== "object") return undefined;
  const type = KEYLESS_TYPES.find((keyless) => expected instanceof keyless);
  if (!type) return undefined;
  throw new TypeError(
    `A bare ${type.name} is no matcher, and toMatchObject would let any value pass in place of ${expected}.\n` +
      "Wrap a RegExp in expect.stringMatching(), await a Promise, and compare anything else as a string.",
  );
}

expect.addEqualityTesters([refuseKeylessExpectation]);
