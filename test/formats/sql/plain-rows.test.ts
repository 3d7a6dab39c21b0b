// The WebAssembly scanner of plain rows, against `Row.parse`.
import fc from "fast-check";
import { expect, test } from "vitest";
import { scanPlainRows } from "../../../functions/formats/sql/plain-rows.ts";
import { Row } from "../../../functions/formats/sql/row.ts";
import { caseCount } from "../../test-size.ts";

const piece = fc.constantFrom("a", "Long_enough_for_two_loads", "é", "\\'", "\\\\", "\\n", "),(", ",", "NULL");
const plain = fc.oneof(
  fc.stringMatching(/^\d{1,18}$/),
  fc.constantFrom("NULL", "0.493409964866", "1."),
  fc.array(piece, { maxLength: 6 }).map((pieces) => `'${pieces.join("")}'`),
);
const odd = fc.constantFrom("", "-1", " 1", "null", "NULLS", "1e5", "0x41", "'a''b'", "'a\nb'", "'a\\\n'", "'a", "1,2");
const value = fc.oneof({ arbitrary: plain, weight: 150 }, { arbitrary: odd, weight: 1 });

function valuesOf(row) {
  const out = Buffer.alloc(200);
  return Array.from({ length: row.width }, (_, column) => [
    row.integer(column),
    row.isEmpty(column),
    out.toString("latin1", 0, row.copy(column, out, 0)),
  ]);
}

function scan(bytes, end, width, accepts = () => true) {
  const rows = [];
  const addRow = (row) => accepts(rows.length) && rows.push(valuesOf(row)) > 0;
  return { stop: scanPlainRows(bytes, 0, end, new Row(width), addRow), rows };
}

test("each row that the scanner takes has the values that Row.parse gives it", () => {
  const rows = fc.array(fc.tuple(value, value, value), { maxLength: 60, size: "max" });
  const property = fc.property(rows, fc.constantFrom(",", ",\n"), fc.nat(100), (rows, separator, percent) => {
    const bytes = Buffer.from(`${rows.map((row) => `(${row})`).join(separator)};\n`);
    const end = Math.floor((bytes.length * percent) / 100);
    const found = scan(bytes, end, 3);
    const row = new Row(3);
    let at = 0;
    for (const values of found.rows) {
      at = row.parse(bytes, at) + separator.length;
      expect(at).toBeGreaterThan(separator.length);
      expect(values).toEqual(valuesOf(row));
    }
    expect(found.stop).toBe(at);
    expect(at).toBeLessThan(Math.max(1, end));
  });
  fc.assert(property, { seed: 1, numRuns: caseCount(500) });
});

test("it takes every plain row but the last", () => {
  const rows = fc.array(fc.tuple(plain, plain), { minLength: 1, maxLength: 300, size: "max" });
  const property = fc.property(rows, (rows) => {
    const bytes = Buffer.from(`${rows.map((row) => `(${row})`)};\n`);
    expect(scan(bytes, bytes.length, 2).rows).toHaveLength(rows.length - 1);
  });
  fc.assert(property, { seed: 1, numRuns: caseCount(100) });
});

test("the shortest rows fill a window, and the scanner stops at the row that the handler refuses", () => {
  const bytes = Buffer.from("(1,2,3,4,5,6,7,8),".repeat(5000));
  const { stop, rows } = scan(bytes, bytes.length, 8, (taken) => taken < 4321);
  expect([stop, rows.length]).toEqual([18 * 4321, 4321]);
  expect(new Set(rows.map((row) => row.map(([number]) => number).join("")))).toEqual(new Set(["12345678"]));
});
