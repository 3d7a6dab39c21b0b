import { expect, test } from "vitest";
import { sortCells } from "../../functions/graph/sort-cells.ts";

const sizes = [1, 2, 95, 96, 5000, 2 ** 19 + 3];

test.each(sizes.flatMap((count) => [undefined, Uint16Array, Float64Array].map((Type) => [count, Type?.name, Type])))(
  "%i cells with weights of %s are sorted as unsigned numbers, and equal ones keep their order",
  (count, _, Type) => {
    const cells = Int32Array.from({ length: count }, (_, i) => Math.imul(i % Math.ceil(count / 3), 0x9e3779b1));
    const weights = Type?.from(cells, (_, i) => i % 65_521);
    const order = Array.from(cells.keys()).sort((a, b) => (cells[a] >>> 0) - (cells[b] >>> 0));
    const sorted = sortCells({ cells: cells.slice(), weights: weights?.slice() });
    expect(sorted.cells).toHaveLength(count);
    expect(
      order.findIndex((from, i) => sorted.cells[i] !== cells[from] || sorted.weights?.[i] !== weights?.[from]),
    ).toBe(-1);
  },
);
