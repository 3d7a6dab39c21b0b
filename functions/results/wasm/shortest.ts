// Finds the shortest decimal that reads back as a given double, and of those the closest. The method is Raffaello
// Giulietti's Schubfach ("The Schubfach way to render doubles", 2020), and the one-letter names are the paper's.
//
// The double is c * 2^q, and the numbers that round to it form an interval. k is chosen so that the interval holds at
// least one multiple of 10^k and at most one of 10^(k+1). The latter is the answer if there is one. Otherwise it is one
// of the two multiples of 10^k next to the double.

const MIN_K = -324;
const MAX_K = 292;
const MIN_Q = -1074;
const HIDDEN_BIT: u64 = (<u64>1) << 52;
const LOW_63_BITS: u64 = u64.MAX_VALUE >> 1;

/** For each k, the first 126 bits of 10^-k plus one, as two words of 63 bits with the high one first. */
const POWERS = memory.data(16 * (MAX_K - MIN_K + 1), 16);
/** The long number from which the powers are read, with its lowest 32 bits first. It has room for 2^1100 * 5^324. */
const LIMB_COUNT = 60;
const LIMBS = memory.data(4 * LIMB_COUNT + 8, 8);
/** The long number starts with this limb set to 1, so that over 126 bits remain after the last division. */
const FIRST_LIMB = 28;

/** The power of ten by which the last result of `shortestDecimal` is to be multiplied. */
export let decimalExponent: i32 = 0;

/** Fills `POWERS`. A power of five has the same bits as that power of ten, so the long number is scaled by five. */
export function preparePowers(): void {
  resetLimbs();
  for (let k = 0; k >= MIN_K; k--) {
    storePower(k);
    let carry: u64 = 0;
    for (let limb = 0; limb < LIMB_COUNT; limb++) {
      carry = 5 * <u64>load<u32>(LIMBS + 4 * limb) + (carry >> 32);
      store<u32>(LIMBS + 4 * limb, <u32>carry);
    }
  }
  resetLimbs();
  for (let k = 1; k <= MAX_K; k++) {
    let rest: u64 = 0;
    for (let limb = FIRST_LIMB; limb >= 0; limb--) {
      rest = ((rest % 5) << 32) | load<u32>(LIMBS + 4 * limb);
      store<u32>(LIMBS + 4 * limb, <u32>(rest / 5));
    }
    storePower(k);
  }
}

function resetLimbs(): void {
  memory.fill(LIMBS, 0, 4 * LIMB_COUNT);
  store<u32>(LIMBS + 4 * FIRST_LIMB, 1);
}

function storePower(k: i32): void {
  let top = LIMB_COUNT - 1;
  while (load<u32>(LIMBS + 4 * top) === 0) top--;
  const bitLength = 32 * (top + 1) - <i32>clz(load<u32>(LIMBS + 4 * top));
  const low = limbBits(bitLength - 126) + 1;
  store<u64>(POWERS + 16 * (k - MIN_K), limbBits(bitLength - 63) + (low >> 63));
  store<u64>(POWERS + 16 * (k - MIN_K), low & LOW_63_BITS, 8);
}

/** Returns 63 bits of the long number, from bit `lowest` up. */
function limbBits(lowest: i32): u64 {
  const at = LIMBS + (lowest >> 3);
  const shift = <u64>(lowest & 7);
  return ((load<u64>(at) >> shift) | (((<u64>load<u8>(at + 8)) << 1) << (63 - shift))) & LOW_63_BITS;
}

/** Returns the high half of the product of two numbers below 2^63. */
function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = <u64>(<u32>a);
  const bLow = <u64>(<u32>b);
  const middle = (a >> 32) * bLow + aLow * (b >> 32) + ((aLow * bLow) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32);
}

/**
 * Returns `factor` times a power's 126 bits, divided by 2^127. An inexact result is made odd, so that it compares with
 * even numbers as the exact one would.
 */
function scaleToOdd(high: u64, low: u64, factor: u64): u64 {
  const fraction = ((high * factor) >> 1) + inline.always(multiplyHigh(low, factor));
  return (inline.always(multiplyHigh(high, factor)) + (fraction >> 63)) | <u64>((fraction & LOW_63_BITS) !== 0);
}

/** Takes the bits of a positive finite double. Returns at most 17 digits, which may end in zeros. */
export function shortestDecimal(bits: u64): u64 {
  const biased = <i32>(bits >> 52);
  const fraction = bits & (HIDDEN_BIT - 1);
  const c = biased === 0 ? fraction : fraction | HIDDEN_BIT;
  const q = MIN_Q + max(biased - 1, 0);
  // Below a power of two the doubles are twice as dense, so its interval has three quarters of the usual width.
  const isNarrow = fraction === 0 && biased > 1;
  // The constants are log10(2), -log10(3/4) and log2(10) in fixed point.
  const k = (q * 1262611 - (isNarrow ? 524031 : 0)) >> 22;
  const h = <u64>(q + ((-k * 1741647) >> 19) + 2);
  const high = load<u64>(POWERS + 16 * (k - MIN_K));
  const low = load<u64>(POWERS + 16 * (k - MIN_K), 8);
  decimalExponent = k;

  // These three are in quarters of 10^k. The ends of the interval round to the double only if c is even.
  const value = inline.always(scaleToOdd(high, low, (4 * c) << h));
  const lowest = inline.always(scaleToOdd(high, low, (4 * c - 2 + <u64>isNarrow) << h)) + (c & 1);
  const highest = inline.always(scaleToOdd(high, low, (4 * c + 2) << h)) - (c & 1);

  // The choices cannot be predicted, so they are made without branches.
  const s = value >> 2;
  const isNextCloser = (value & 3) + (s & 1) > 2;
  const takesNext = <u64>(4 * s < lowest) | (<u64>isNextCloser & <u64>(4 * s + 4 <= highest));
  const shorter = 10 * (highest / 40);
  return select<u64>(shorter, s + takesNext, 4 * shorter >= lowest);
}
