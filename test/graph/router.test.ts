import fc from "fast-check";
import { expect, test } from "vitest";
import { DROP_REASONS, FIRST_DROP, IGNORE_LINKS } from "../../functions/graph/page-numbers.ts";
import { Router } from "../../functions/graph/router.ts";
import { caseCount } from "../test-size.ts";

/** The router's rules, read plainly. */
function plainRoute(grid, links, { weighted, reverse, dropSelfLinks }) {
  const width = Math.ceil(grid.size / grid.bands);
  const lists = Array.from({ length: grid.bands }, () => []);
  const dropped = Object.fromEntries([...DROP_REASONS, "selfLink"].map((reason) => [reason, 0]));
  for (const [from, flagged, weight] of links) {
    const to = flagged % IGNORE_LINKS;
    if (from >= IGNORE_LINKS) continue;
    if (to >= FIRST_DROP) dropped[DROP_REASONS[to - FIRST_DROP]]++;
    else if (from === to && dropSelfLinks) dropped.selfLink++;
    else {
      const [source, target] = reverse ? [to, from] : [from, to];
      const pack = Math.floor((grid.shards > 1 ? source : target) / width);
      lists[pack].push(`${grid.shards > 1 ? source % width : source} ${target} ${weighted ? weight : undefined}`);
    }
  }
  return { lists, dropped };
}

test("links reach their packs in order, also at the edges of ranges of two billion pages", () => {
  const grids = fc
    .record({
      size: fc.oneof(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 2e9 })),
      bands: fc.constantFrom(1, 2, 7, 1024),
      sharded: fc.boolean(),
    })
    .map(({ sharded, ...grid }) => ({ ...grid, shards: sharded ? grid.bands : 1, stripBits: 10 }));
  const place = fc.tuple(fc.nat(1024), fc.integer({ min: -2, max: 2 }));
  const rows = fc.array(fc.tuple(place, place, fc.nat(20), fc.nat(9)), { minLength: 1, maxLength: 200 });
  const settings = fc.record({ weighted: fc.boolean(), reverse: fc.boolean(), dropSelfLinks: fc.boolean() });
  const property = fc.property(
    grids,
    rows,
    settings,
    fc.constantFrom(1, 1, 1, 200),
    (grid, drawn, options, repeats) => {
      const page = ([range, step]) => Math.abs(range * Math.ceil(grid.size / grid.bands) + step) % grid.size;
      const once = drawn.map(([a, b, kind, weight]) => [
        page(a) + (kind === 4 ? IGNORE_LINKS : 0),
        kind < 4 ? FIRST_DROP + kind : kind === 5 ? page(a) : page(b) + (kind === 6 ? IGNORE_LINKS : 0),
        weight,
      ]);
      const links = Array(repeats).fill(once).flat();
      const router = new Router(grid, options, 0);
      const pairs = Uint32Array.from(links.flatMap((link) => link.slice(0, 2)));
      router.add({ pairs, weights: options.weighted ? Float64Array.from(links, (link) => link[2]) : undefined });
      const lists = router.lists.map(({ count, pairs: ends, weights }) =>
        Array.from({ length: count }, (_, i) => `${ends[2 * i]} ${ends[2 * i + 1]} ${weights?.[i]}`),
      );
      expect({ lists, dropped: router.dropped }).toEqual(plainRoute(grid, links, options));
    },
  );
  fc.assert(property, { seed: 15, numRuns: caseCount(150, 40) });
});
