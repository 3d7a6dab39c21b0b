// Writes tables as Parquet and as xlsx.
import { parquetWriteBuffer } from "hyparquet-writer";
import { inputFolder } from "../../inputs/input-folder.ts";

/** `columns` maps each name to its values. `options` are those of hyparquet-writer. */
export function parquetOf(columns, options = {}) {
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  return Buffer.from(parquetWriteBuffer({ columnData, ...options }));
}

/** Returns a row's XML. A cell is a number, a text, or XML that starts with `<c`. */
export function rowOf(...cells) {
  const xmlOf = (cell) => {
    if (typeof cell === "number") return `<c><v>${cell}</v></c>`;
    return cell.startsWith("<c") ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  return `<row>${cells.map(xmlOf).join("")}</row>`;
}

/** Returns the members of a workbook. `sheets` maps each name to its rows' XML, and `strings` is that of the shared strings. */
export function workbookParts(sheets, strings = "") {
  const names = Object.keys(sheets);
  const relation = (id, type) => `<Relationship Id="${id}" Type="urn:x/${type}" Target="${id}.xml"/>`;
  const relations = [relation("strings", "sharedStrings"), ...names.map((name) => relation(name, "worksheet"))];
  const listed = names.map((name) => `<sheet name="${name}" r:id="${name}"/>`);
  return {
    "xl/_rels/workbook.xml.rels": `<Relationships>${relations.join("")}</Relationships>`,
    "xl/workbook.xml": `<workbook><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      names.map((name) => [`xl/${name}.xml`, `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`]),
    ),
  };
}

export function xlsxOf(parts) {
  const { sh, bytes } = inputFolder(parts);
  sh("zip -qr book.zip xl");
  return bytes("book.zip");
}
