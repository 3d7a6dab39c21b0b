// Real names in many languages, from Node's own locale data, and an encoder for each code page that Node can decode.

const LETTERS = [..."abcdefghijklmnopqrstuvwxyz"];
const CODES = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
const tables = new Map();

function tableOf(encoding) {
  const table = new Map();
  const decoder = new TextDecoder(encoding);
  const add = (...bytes) => {
    const text = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    if (text.length === 1 && text !== "\ufffd" && !table.has(text)) table.set(text, bytes);
  };
  for (let byte = 0; byte < 256; byte++) add(byte);
  if (/gb|big5|jis|euc/.test(encoding)) {
    for (let lead = 0x81; lead < 0xff; lead++) for (let trail = 0x40; trail < 0xff; trail++) add(lead, trail);
  }
  return table;
}

/** Returns the text's bytes, or undefined if the code page lacks one of its characters. */
export function encode(text, encoding) {
  if (encoding === "utf-8") return Buffer.from(text);
  if (!tables.has(encoding)) tables.set(encoding, tableOf(encoding));
  const parts = [...text].map((character) => tables.get(encoding).get(character));
  return parts.includes(undefined) ? undefined : Buffer.from(parts.flat());
}

/** Returns the names of countries, of languages and of currencies, as far as the code page can write them. */
export function namesIn(language, encoding) {
  const codes = {
    region: CODES.map((code) => code.toUpperCase()),
    language: CODES,
    currency: Intl.supportedValuesOf("currency"),
  };
  return Object.entries(codes).map(([type, list]) => {
    const names = new Intl.DisplayNames(language, { type, fallback: "none" });
    return [...new Set(list.map((code) => names.of(code)))].filter((name) => name && encode(name, encoding));
  });
}
