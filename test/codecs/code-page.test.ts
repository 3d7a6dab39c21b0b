import { expect, test } from "vitest";
import { guessCodePage } from "../../functions/codecs/code-page.ts";
import { Cp949Decoder } from "../../functions/codecs/cp949.ts";
import { decodeLeniently } from "../../functions/codecs/encoding.ts";
import { encode, namesIn } from "./names-in-code-pages.ts";

const SAMPLES = 60;

function seeded(seed) {
  let state = seed;
  return (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

/** Yields tables of `rows` links among as many names. Every fifth is in capitals. */
function* tables(language, encoding, rows) {
  const random = seeded(rows);
  const pools = namesIn(language, encoding);
  for (let i = 0; i < SAMPLES; i++) {
    const names = Array.from({ length: rows }, () => pools[i % 3][random(pools[i % 3].length)]);
    const separator = ",;\t|"[random(4)];
    const text = names.map((name) => `${name}${separator}${names[random(rows)]}\r\n`).join("");
    yield (i % 5 === 0 && encode(text.toUpperCase(), encoding)) || encode(text, encoding);
  }
}

function outcomes(language, encoding, rows) {
  const counts = { right: 0, inDoubt: 0, wrong: 0 };
  for (const bytes of tables(language, encoding, rows)) {
    const guess = guessCodePage(bytes);
    if (!guess) counts.inDoubt++;
    else counts[decodeLeniently(bytes, guess) === decodeLeniently(bytes, encoding) ? "right" : "wrong"]++;
  }
  return counts;
}

const pairs = (lists) =>
  Object.entries(lists).flatMap(([encoding, languages]) => languages.split(" ").map((one) => [one, encoding]));

test.each(
  pairs({
    "windows-1251": "ru uk bg sr be",
    "koi8-r": "ru",
    "koi8-u": "uk",
    ibm866: "ru",
    "iso-8859-5": "ru",
    "x-mac-cyrillic": "ru",
    gbk: "zh",
    big5: "zh-Hant",
    shift_jis: "ja",
    "euc-jp": "ja",
    "euc-kr": "ko",
  }),
)("names in %s are told to be in %s, and never in another code page", (language, encoding) => {
  expect(outcomes(language, encoding, 3).wrong).toBe(0);
  const small = outcomes(language, encoding, 10);
  expect(small.wrong).toBe(0);
  expect(small.right).toBeGreaterThanOrEqual(0.95 * SAMPLES);
  expect(outcomes(language, encoding, 40).right).toBe(SAMPLES);
});

test.each(
  pairs({
    "windows-1252": "fr de es pt sv da fi is",
    macintosh: "fr",
    "windows-1250": "cs pl hu",
    "iso-8859-2": "cs",
    "windows-1254": "tr",
    "windows-1257": "lv",
    "windows-1253": "el",
    "iso-8859-7": "el",
    "windows-1255": "he",
    "windows-1256": "ar fa ur",
    "iso-8859-6": "ar",
    "windows-874": "th",
  }),
)("names in %s and %s are left in doubt", (language, encoding) => {
  for (const rows of [3, 10, 40]) expect(outcomes(language, encoding, rows).inDoubt).toBe(SAMPLES);
});

test.each(["fr", "vi", "ru", "el", "he", "th", "zh", "ja", "ko"])(
  "UTF-8 in %s with bad bytes is no code page",
  (language) => {
    const random = seeded(5);
    for (const rows of [3, 10, 40]) {
      for (const bytes of tables(language, "utf-8", rows)) {
        for (let bad = 1 + random(5); bad > 0; bad--) bytes[random(bytes.length)] = 0x80 + random(0x80);
        expect(guessCodePage(bytes)).toBeUndefined();
      }
    }
  },
);

test.each([
  ["zh", "gb18030"],
  ["ja", "shift_jis"],
  ["ko", "euc-kr"],
])("a sample of %s in %s may end inside a character", (language, encoding) => {
  const [bytes] = tables(language, encoding, 40);
  for (let cut = 1; cut < 9; cut++) expect(guessCodePage(bytes.subarray(0, -cut))).toBe(encoding);
});

test("code page 949 has every Hangul syllable, also when one is cut between chunks", () => {
  const decoder = new Cp949Decoder(() => "?");
  const bytes = Buffer.from("8141418c63b0a1c652a2e6812cff", "hex");
  expect([...bytes].map((byte) => decoder.decode(Uint8Array.of(byte))).join("")).toBe("갂A똠가힣€?,?");
  const all = Array.from({ length: 0x7e00 }, (_, i) => [0x81 + (i >> 8), i & 0xff, 10]).flat();
  expect(decoder.decode(Uint8Array.from(all)).match(/[가-힣]/g)).toHaveLength(11172);
});

test("names in half-width katakana are told to be in Shift_JIS", () => {
  const names = "ﾔﾏﾀﾞ ﾀﾛｳ,ｽｽﾞｷ ﾊﾅｺ\nｻﾄｳ ｲﾁﾛｳ,ﾀｶﾊｼ ｹﾝｼﾞ\nﾜﾀﾅﾍﾞ ﾕｷ,ｺﾊﾞﾔｼ ﾏｺﾄ\nﾅｶﾑﾗ ｱｷﾗ,ｲﾄｳ ﾖｳｺ\n";
  expect(guessCodePage(encode(names, "shift_jis"))).toBe("shift_jis");
});
