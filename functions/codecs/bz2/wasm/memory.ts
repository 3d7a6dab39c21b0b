// Lays out the block decoder's memory in fixed regions, so that every address is a constant and nothing is allocated.

/** The maximum size of a block before its run-length coding is undone. */
export const BLOCK_BYTES: u32 = 900_000;
/** The input buffer fits the longest compressed block: 900,000 codes of 20 bits, and the header. */
export const INPUT_BYTES: u32 = 0x280000;
export const OUTPUT_BYTES: u32 = 0x110000;
/** Padding after each large region. Vectors are read and written whole, and bounds are checked only at intervals. */
const SLACK: u32 = 0x2000;

/** Two vectors that step a row's count through a run: by 0, 1, 2 and 3, and by 4 in every lane. */
export const RAMP: u32 = 0x100;
/** 16 bytes of ones and then zeros. An unaligned load from here gives a mask of a vector's first bytes. */
export const MASKS: u32 = 0x140;
/** For each byte value, the entry of `ROWS` that its next occurrence gets. */
export const COUNTS: u32 = 0x400;
/** For each byte value, the offset in `ROWS` of the first row that starts with it, less the byte's part of a word. */
export const FIRST_ROWS: u32 = 0x800;
/** The move-to-front list of byte values. */
export const MTF_LIST: u32 = 0xc40;
/** For each lane of the inverse transform, the word of its next row. */
export const LANE_ROWS: u32 = 0xe00;
/** For each lane, the offset of its segment's record in `SEGMENTS`. */
export const LANE_SEGMENTS: u32 = 0xf00;
export const CRC_TABLE: u32 = 0x1000;
/** The code lengths of the Huffman code that is being built. */
export const LENGTHS: u32 = 0x1400;
/** For each near move-to-front index, the two shuffle patterns and the mask that move that item to the front. */
export const SHUFFLES: u32 = 0x1600;
/** A part of the input with its bytes in reverse order. */
export const MIRROR: u32 = 0x2000;
/** The decoding tables of up to six Huffman codes. */
export const CODES: u32 = 0x3000;
/** For each symbol of the Huffman code that is being built, its code. */
export const SYMBOL_CODES: u32 = 0x17000;
/** For each group of symbols, the number of its Huffman code. */
export const SELECTORS: u32 = 0x18000;
/** The records of the inverse transform's segments. */
export const SEGMENTS: u32 = 0x20000;

/** The compressed bytes. */
export const INPUT: u32 = 0x30000;
/** One word for each row: its last byte at the top, plus four for each earlier row that ends in the same byte. */
export const ROWS: u32 = INPUT + INPUT_BYTES + SLACK;
/** The result of the inverse transform, still run-length coded. */
export const TEXT: u32 = ROWS + 4 * BLOCK_BYTES + SLACK;
/** The decoded bytes. */
export const OUTPUT: u32 = TEXT + BLOCK_BYTES + SLACK;
export const MEMORY_BYTES: u32 = OUTPUT + OUTPUT_BYTES + SLACK;

/**
 * The position of the byte in a row's word. The two bits below it are always zero, so one shift gives the byte's offset
 * in a table of words.
 */
export const BYTE_SHIFT: u32 = 24;
