// AssemblyScript: `sumUnweightedTile` of kernel.ts, which makes the same additions in the same order. Without checks of
// array bounds it takes 30% less time. shared-memory.ts runs it.

function add(inflow: usize, target: u32, contribution: f64): void {
  const at = inflow + 8 * target;
  store<f64>(at, load<f64>(at) + contribution);
}

export function sumTile(start: usize, end: usize, bits: u32, contributions: usize, inflow: usize): void {
  const mask: u32 = (1 << bits) - 1;
  let at = start;
  for (; (end - at) & 15; at += 4) {
    const cell = load<u32>(at);
    inline.always(add(inflow, cell & mask, load<f64>(contributions + 8 * (cell >> bits))));
  }
  for (; at < end; at += 16) {
    const a = load<u32>(at);
    const b = load<u32>(at, 4);
    const c = load<u32>(at, 8);
    const d = load<u32>(at, 12);
    const fromA = load<f64>(contributions + 8 * (a >> bits));
    const fromB = load<f64>(contributions + 8 * (b >> bits));
    const fromC = load<f64>(contributions + 8 * (c >> bits));
    const fromD = load<f64>(contributions + 8 * (d >> bits));
    inline.always(add(inflow, a & mask, fromA));
    inline.always(add(inflow, b & mask, fromB));
    inline.always(add(inflow, c & mask, fromC));
    inline.always(add(inflow, d & mask, fromD));
  }
}
