import fc from "fast-check";
import { expect, test } from "vitest";
import { AscendingIdMap, IdMap } from "../../../functions/formats/sql/id-map.ts";
import { caseCount } from "../../test-size.ts";

const id = fc.oneof(
  fc.nat(200),
  fc.nat(200_000),
  fc.integer({ min: 2 ** 23 - 50, max: 2 ** 23 + 500 }),
  fc.maxSafeNat(),
);

test("a map of ids, and its compact form, answer as a Map does", () => {
  const table = Int32Array.of(0, 5, 0, 2 ** 31 - 1, 1);
  const property = fc.property(
    fc.array(fc.tuple(id, fc.integer({ min: 1, max: 4 }))),
    fc.array(id),
    (entries, others) => {
      const [map, plain] = [new IdMap(), new Map()];
      for (const [id, value] of entries) {
        map.add(id, value);
        if (!plain.has(id)) plain.set(id, value);
      }
      const ids = [...plain.keys(), ...others];
      expect(ids.map((id) => map.get(id))).toEqual(ids.map((id) => plain.get(id) ?? 0));
      const compact = map.compact(table);
      expect(ids.map((id) => compact.get(id))).toEqual(ids.map((id) => table[plain.get(id) ?? 0]));
    },
  );
  fc.assert(property, { seed: 1, numRuns: caseCount(30) });
});

test("a few huge ids take little memory", () => {
  const map = new IdMap();
  for (let i = 1; i <= 1000; i++) map.add(i * 20_000_000, i);
  expect([map.get(20_000_000_000), map.byteLength < 2 ** 20]).toEqual([1000, true]);
});

test("a map for ascending ids answers as a Map does, in whatever order they come", () => {
  const entry = fc.tuple(id, fc.oneof(fc.constant(0), fc.integer()));
  const property = fc.property(fc.array(entry), fc.array(entry), fc.array(id), (sorted, unsorted, others) => {
    const [map, plain] = [new AscendingIdMap(), new Map()];
    for (const [id, value] of [...sorted.sort(([a], [b]) => a - b), ...unsorted, ...sorted.map(([id]) => [id, 7])]) {
      map.add(id, value);
      if (!plain.get(id)) plain.set(id, value);
    }
    const ids = [...plain.keys(), ...others].flatMap((id) => [id, id + 1]);
    expect(ids.map((id) => map.get(id))).toEqual(ids.map((id) => plain.get(id) ?? 0));
  });
  fc.assert(property, { seed: 1, numRuns: caseCount(100) });
});

test("the gaps between ascending ids take less than a byte for each id", () => {
  const map = new AscendingIdMap();
  for (let i = 1; i <= 100_000; i++) map.add(10 * i, -i);
  expect([map.get(999_990), map.get(999_991), map.byteLength < 1_000_000]).toEqual([-99_999, 0, true]);
});
