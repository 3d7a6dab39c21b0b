// Converts the sheet of an xlsx workbook to CSV as it is unpacked. It is then read like any other table, and a line's
// number is its row's. Memory holds the workbook's shared strings, and one part of the sheet at a time.
import { posix } from "node:path";
import { Fault } from "../base/fault.ts";
import { LIMITS } from "../base/limits.ts";
import { groupDigits, quoteInput } from "../base/wording.ts";
import type { Chunks } from "../codecs/cursor.ts";
import { corruptFault, Unreadable } from "../codecs/errors.ts";
import { decodeChunks } from "../formats/graph/text.ts";
import { type XmlFaults, type XmlHandlers, xmlParser } from "../formats/graph/xml.ts";
import { usualColumns } from "../formats/table/column-names.ts";

/** Opens a member of the workbook's zip archive, or returns undefined if there is none of that path. */
export type OpenMember = (path: string) => Promise<Chunks | undefined>;

interface Sheet {
  name: string;
  path: string;
}

/** Excel's own limits, which bound the empty cells and rows that an address can imply. */
const MAX_COLUMNS = 2 ** 14;
const MAX_ROWS = 2 ** 20;

const damaged = (what: string): Fault => new Fault(corruptFault(what));

/** Excel allows 32,767 characters. The bound keeps a small file from filling memory with one cell's parts. */
function checkedCell(text: string): string {
  if (text.length > LIMITS.labelBytes) throw damaged(`has a cell of over ${groupDigits(LIMITS.labelBytes)} characters`);
  return text;
}

const tooLarge = (what: string, limit: number): Unreadable =>
  new Unreadable(`has ${what} of over ${limit / 2 ** 20} MiB, which is the limit`, "Save the sheet as CSV.");

const FAULTS: Omit<XmlFaults, "place"> = {
  syntaxError: () => damaged("holds XML that is not valid"),
  cutOff: () => damaged("holds XML that ends early"),
  checkDepth(depth) {
    if (depth > LIMITS.depth) throw damaged(`holds XML that is nested over ${LIMITS.depth} deep`);
  },
};

/** Parses a member, and yields after each part of it. */
async function* parseMember(open: OpenMember, path: string, handlers: Partial<XmlHandlers>): AsyncIterable<void> {
  const chunks = await open(path);
  if (!chunks) throw damaged(`lacks its part ${quoteInput(path)}`);
  const parser = await xmlParser({ ...FAULTS, place: {} }, { open() {}, close() {}, ...handlers });
  for await (const text of decodeChunks(chunks, () => {})) {
    // Small parts bound what a run of empty cells can expand to.
    for (let at = 0; at < text.length; at += 2 ** 13) yield parser.write(text.slice(at, at + 2 ** 13));
  }
  yield parser.end();
}

async function readMember(open: OpenMember, path: string, handlers: Partial<XmlHandlers>): Promise<void> {
  for await (const _ of parseMember(open, path, handlers));
}

/** Excel writes a character that XML forbids as `_x000D_`. */
function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** Returns the visible sheets, and the strings that their cells refer to by index. */
async function readWorkbook(open: OpenMember): Promise<{ sheets: Sheet[]; strings: string[] }> {
  const targets = new Map<string, string>();
  let stringsPath: string | undefined;
  await readMember(open, "xl/_rels/workbook.xml.rels", {
    open(_name, { Id = "", Type = "", Target = "" }) {
      const path = posix.resolve("/xl", Target).slice(1);
      if (Type.endsWith("/worksheet")) targets.set(Id, path);
      if (Type.endsWith("/sharedStrings")) stringsPath = path;
    },
  });
  const sheets: Sheet[] = [];
  await readMember(open, "xl/workbook.xml", {
    open(name, attributes) {
      const path = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      if (name === "sheet" && path && !/hidden/i.test(attributes.state ?? ""))
        sheets.push({ name: attributes.name ?? "", path });
    },
  });
  const strings: string[] = [];
  let [runs, size] = ["", 0];
  const close: XmlHandlers["close"] = (name, text, path) => {
    // <rPh> holds the pronunciation of Japanese text.
    if (name === "t" && !path.includes("rPh")) runs = checkedCell(runs + text);
    if (name !== "si") return;
    // An empty string takes memory too.
    size += runs.length + 16;
    if (size > LIMITS.sharedStringBytes) throw tooLarge("shared strings", LIMITS.sharedStringBytes);
    strings.push(unescaped(runs));
    runs = "";
  };
  if (stringsPath) await readMember(open, stringsPath, { close });
  return { sheets, strings };
}

function columnOf(address: string): number {
  return [...address.replace(/\d+$/, "")].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) - 1;
}

/** Yields a sheet's rows in batches. A row that the sheet leaves out comes as an empty one. */
async function* rowsOf(open: OpenMember, { path }: Sheet, strings: string[]): AsyncIterable<string[][]> {
  const rows: string[][] = [];
  let cells: string[] = [];
  let [count, column, type, value] = [0, 0, "", ""];
  // These describe the current row.
  let [size, lacksResult] = [0, false];
  let isFormula = false;
  function cellText(): string {
    // An error such as #N/A is no label. As an empty cell it is reported if its column is read.
    if (type === "e") return "";
    if (type === "s" && value !== "" && strings[Number(value)] === undefined)
      throw damaged("refers to a string that it lacks");
    if (type === "s") return value && strings[Number(value)];
    // Some programs write a whole number as 7.0 or 1.2E+3.
    return type === "n" && /[.e]/i.test(value) ? String(Number(value)) : unescaped(value);
  }
  const handlers: XmlHandlers = {
    open(name, { r: address, t = "n" }) {
      if (name === "row") for (; count + 1 < Math.min(Number(address ?? 0), MAX_ROWS); count++) rows.push([]);
      if (name === "c") [column, type, value, isFormula] = [address ? columnOf(address) : cells.length, t, "", false];
      if (name === "f") isFormula = true;
    },
    close(name, text, around) {
      if (name === "v" || (name === "t" && around.includes("is") && !around.includes("rPh")))
        value = checkedCell(value + text);
      else if (name === "c") {
        if (!(column >= 0 && column < MAX_COLUMNS)) throw damaged("has a cell with a bad address");
        cells[column] = cellText();
        lacksResult ||= isFormula && type === "n" && value === "";
        size += cells[column].length;
        if (size > LIMITS.recordBytes) throw tooLarge("a row", LIMITS.recordBytes);
      } else if (name === "row") {
        // A library may write formulas without their results. Such a row would pass for an empty one.
        if (lacksResult && size === 0)
          throw new Unreadable(
            `has formulas without their results in row ${count + 1}`,
            "Open it in a spreadsheet program, and save it again.",
          );
        [size, lacksResult] = [0, false];
        rows.push(Array.from(cells.slice(0, cells.findLastIndex(Boolean) + 1), (cell = "") => cell));
        cells = [];
        count++;
      }
    },
  };
  for await (const _ of parseMember(open, path, handlers)) yield rows.splice(0);
}

/** Chooses the one sheet that is not empty, or else the one that is named or headed as a table of links. */
async function chooseSheet(
  open: OpenMember,
  sheets: Sheet[],
  strings: string[],
): Promise<{ sheet: Sheet; others: number }> {
  const filled: (Sheet & { hasHeader: boolean })[] = [];
  for (const sheet of sheets) {
    for await (const batch of rowsOf(open, sheet, strings)) {
      const rows = batch.filter((row) => row.length > 0).slice(0, 12);
      if (rows.length === 0) continue;
      filled.push({ ...sheet, hasHeader: rows.some((row) => usualColumns(row)) });
      break;
    }
  }
  const named = filled.filter(({ name }) => /^(edges|links|edge ?list)$/i.test(name));
  const [sheet] = [filled, named, filled.filter(({ hasHeader }) => hasHeader)].find((some) => some.length === 1) ?? [];
  if (sheet) return { sheet, others: filled.length - 1 };
  if (filled.length === 0)
    throw new Unreadable("is a spreadsheet without a filled cell", "Check that it is the right file.");
  const names = filled.slice(0, 10).map(({ name }) => quoteInput(name));
  throw new Unreadable(
    `has several sheets that could hold the links: ${names.join(", ")}`,
    'Name one of them "Links", or save it as CSV.',
  );
}

const csvOf = (row: string[]): string =>
  `${row.map((cell) => (cell ? `"${cell.replaceAll('"', '""')}"` : "")).join(",")}\n`;

async function* csvOfSheet(open: OpenMember, sheet: Sheet, strings: string[]): Chunks {
  let text = "";
  for await (const rows of rowsOf(open, sheet, strings)) {
    for (const row of rows) {
      text += csvOf(row);
      if (text.length < 2 ** 16) continue;
      yield Buffer.from(text);
      text = "";
    }
  }
  yield Buffer.from(text);
}

/** Returns the workbook's table as CSV. Throws a `Fault` if it is damaged, and `Unreadable` if no sheet can be chosen. */
export async function csvOfWorkbook(open: OpenMember, note: (text: string) => void): Promise<Chunks> {
  const { sheets, strings } = await readWorkbook(open);
  const { sheet, others } = await chooseSheet(open, sheets, strings);
  if (others > 0) note(`only the sheet ${quoteInput(sheet.name)} is read`);
  return csvOfSheet(open, sheet, strings);
}
