// Computes XXH64, whose low 32 bits are a frame's checksum. It takes its input in stripes of four 64-bit lanes.

const PRIME_1 = ((<u64>0x9e3779b1) << 32) | 0x85ebca87;
const PRIME_2 = ((<u64>0xc2b2ae3d) << 32) | 0x27d4eb4f;
const PRIME_3 = ((<u64>0x165667b1) << 32) | 0x9e3779f9;
const PRIME_4 = ((<u64>0x85ebca77) << 32) | 0xc2b2ae63;
const PRIME_5 = ((<u64>0x27d4eb2f) << 32) | 0x165667c5;
const STRIPE_BYTES: usize = 32;

const LANES = memory.data(32, 8);
/** The bytes of an incomplete stripe. */
const PENDING = memory.data(32, 8);
let total: u64 = 0;

export function resetHash(): void {
  total = 0;
  store<u64>(LANES, PRIME_1 + PRIME_2);
  store<u64>(LANES, PRIME_2, 8);
  store<u64>(LANES, 0, 16);
  store<u64>(LANES, 0 - PRIME_1, 24);
}

function mix(lane: u64, input: u64): u64 {
  return rotl<u64>(lane + input * PRIME_2, 31) * PRIME_1;
}

function addStripe(at: usize): void {
  for (let n: usize = 0; n < STRIPE_BYTES; n += 8) store<u64>(LANES + n, mix(load<u64>(LANES + n), load<u64>(at + n)));
}

export function addToHash(start: usize, end: usize): void {
  const pending = <usize>total % STRIPE_BYTES;
  total += <u64>(end - start);
  let at = start + min(STRIPE_BYTES - pending, end - start);
  memory.copy(PENDING + pending, start, at - start);
  if (pending + (at - start) < STRIPE_BYTES) return;
  addStripe(PENDING);
  for (; at + STRIPE_BYTES <= end; at += STRIPE_BYTES) addStripe(at);
  memory.copy(PENDING, at, end - at);
}

function mergeLanes(): u64 {
  let hash = rotl<u64>(load<u64>(LANES), 1) + rotl<u64>(load<u64>(LANES, 8), 7);
  hash += rotl<u64>(load<u64>(LANES, 16), 12) + rotl<u64>(load<u64>(LANES, 24), 18);
  for (let n: usize = 0; n < STRIPE_BYTES; n += 8) hash = (hash ^ mix(0, load<u64>(LANES + n))) * PRIME_1 + PRIME_4;
  return hash;
}

export function checksum(): i32 {
  let hash = (total >= <u64>STRIPE_BYTES ? mergeLanes() : PRIME_5) + total;
  const end = PENDING + (<usize>total % STRIPE_BYTES);
  let at = PENDING;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ mix(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(at) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (<u64>load<u8>(at) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}
