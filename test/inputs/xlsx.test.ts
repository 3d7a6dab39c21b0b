import fc from "fast-check";
import { expect, test } from "vitest";
import { Fault } from "../../functions/base/fault.ts";
import { Unreadable } from "../../functions/codecs/errors.ts";
import { csvOfWorkbook } from "../../functions/inputs/xlsx.ts";
import { rankFiles } from "../formats/table/rank-files.ts";
import { rowOf, workbookParts, xlsxOf } from "../formats/table/write.ts";
import { caseCount } from "../test-size.ts";

const shared = (index) => `<c t="s"><v>${index}</v></c>`;
const LINKS = rowOf("from", "to") + rowOf("a", 7);

/** Converts a workbook without zipping it. */
async function csvOf(parts) {
  async function* chunksOf(path) {
    yield Buffer.from(parts[path]);
  }
  let text = "";
  for await (const chunk of await csvOfWorkbook(
    async (path) => parts[path] && chunksOf(path),
    () => {},
  ))
    text += chunk;
  return text;
}

test("a sheet has its shared strings, whole numbers, and cells and rows where their addresses say", async () => {
  const strings = "<si><r><t>a</t></r><r><t>&amp;b</t></r><rPh><t>x</t></rPh></si>";
  const rows = `${rowOf(shared(0), "<c><v>1.2E+3</v></c>")}<row r="3"><c r="B3"><f>1+1</f><v>2.0</v></c></row>`;
  expect(await csvOf(workbookParts({ One: rows }, strings))).toBe('"a&b","1200"\n\n,"2"\n');
});

test("of several sheets, the one with a header of links is ranked", async () => {
  const ranked = await rankFiles(xlsxOf(workbookParts({ About: rowOf("Notes"), Data: LINKS })));
  expect(ranked).toMatchObject({ arrows: "a>7", notes: expect.stringContaining('only the sheet "Data"') });
});

test.each([
  ["two sheets of links", { One: LINKS, Two: LINKS }, /several sheets/],
  [
    "formulas that were never computed",
    { One: LINKS + rowOf("<c><f>A2</f><v/></c>") },
    /without their results in row 3/,
  ],
  ["a string that it lacks", { One: rowOf(shared(5)) }, /refers to a string/],
  ["a cell without end", { One: rowOf("x".repeat(2 ** 17)) }, /a cell of over/],
])("a workbook with %s is refused", async (_, sheets, message) => {
  await expect(rankFiles(xlsxOf(workbookParts(sheets)))).rejects.toThrow(message);
});

test("an entity that a workbook declares is not expanded", async () => {
  const parts = workbookParts({ One: rowOf("&big;", "b") });
  parts["xl/One.xml"] = `<!DOCTYPE worksheet [<!ENTITY big "a">]>${parts["xl/One.xml"]}`;
  await expect(csvOf(parts)).rejects.toThrow(/XML that is not valid/);
});

test("a row that repeats one long string is bounded", async () => {
  const parts = workbookParts({ One: rowOf(shared(0).repeat(5000)) }, `<si><t>${"x".repeat(2 ** 15)}</t></si>`);
  await expect(csvOf(parts)).rejects.toThrow(/a row of over 128 MiB/);
});

test("a workbook gives a table or a fault, whatever is changed in its XML", async () => {
  const sound = workbookParts({ One: `${LINKS}<row r="5"><c r="B5" t="s"><v>0</v></c></row>` }, "<si><t>a</t></si>");
  const insert = fc.constantFrom(
    "",
    "9",
    "99999999999",
    "-",
    "Z",
    "ZZZZ",
    '"',
    "<",
    "&",
    "<row>",
    "<c/>",
    "</c>",
    "<v>1e999</v>",
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(sound)),
    fc.nat(),
    fc.nat(3),
    insert,
    async (path, place, length, text) => {
      const at = place % sound[path].length;
      const changed = { ...sound, [path]: sound[path].slice(0, at) + text + sound[path].slice(at + length) };
      const outcome = await csvOf(changed).catch((error) => error);
      expect(typeof outcome === "string" || outcome instanceof Fault || outcome instanceof Unreadable).toBe(true);
    },
  );
  await fc.assert(property, { seed: 13, numRuns: caseCount(400) });
});
