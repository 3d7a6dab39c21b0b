// Decodes Windows code page 949, in which Korean spreadsheets save CSV. It is EUC-KR with the 8,822 Hangul syllables that
// EUC-KR lacks. Node's decoder for EUC-KR does not have them, and turns some into other characters without an error.

const FIRST_SYLLABLE = 0xac00;
const LAST_SYLLABLE = 0xd7a3;

let table: Uint16Array | undefined;

/** Maps each pair of bytes, as a big-endian number, to its character or to 0. */
function buildTable(): Uint16Array {
  const characters = new Uint16Array(2 ** 16);
  const eucKr = new TextDecoder("euc-kr");
  for (let lead = 0xa1; lead <= 0xfe; lead++) {
    for (let trail = 0xa1; trail <= 0xfe; trail++) {
      const text = eucKr.decode(Uint8Array.of(lead, trail));
      if (!text.includes("\ufffd")) characters[256 * lead + trail] = text.charCodeAt(0);
    }
  }
  characters.set([0x20ac, 0xae], 0xa2e6);
  // The missing syllables fill the free pairs from 0x8141 on, in the order of Unicode.
  const present = new Set(characters);
  let pair = 0x8140;
  for (let syllable = FIRST_SYLLABLE; syllable <= LAST_SYLLABLE; syllable++) {
    if (present.has(syllable)) continue;
    do pair++;
    while (!isExtension(pair >> 8, pair & 0xff));
    characters[pair] = syllable;
  }
  return characters;
}

function isExtension(lead: number, trail: number): boolean {
  const isLetter = (trail >= 0x41 && trail <= 0x5a) || (trail >= 0x61 && trail <= 0x7a);
  return isLetter || (trail >= 0x81 && trail <= (lead < 0xa1 ? 0xfe : 0xa0));
}

/** A streaming decoder. `invalid` returns the text that stands for invalid bytes, or throws. */
export class Cp949Decoder {
  private lead = 0;

  constructor(private readonly invalid: () => string) {}

  decode(bytes?: Uint8Array): string {
    if (!bytes) return this.lead ? this.invalid() : "";
    table ??= buildTable();
    const text = Buffer.allocUnsafe(2 * bytes.length + 2);
    let end = 0;
    for (const byte of bytes) {
      const { lead } = this;
      this.lead = !lead && byte > 0x80 && byte < 0xff ? byte : 0;
      if (this.lead) continue;
      const character = lead ? table[256 * lead + byte] : 0;
      if (character) end = text.writeUInt16LE(character, end);
      else {
        if (lead || byte >= 0x80) end += text.write(this.invalid(), end, "utf16le");
        if (byte < 0x80) end = text.writeUInt16LE(byte, end);
      }
    }
    return text.toString("utf16le", 0, end);
  }
}
