// The file in which the build saves V8's bytecode for a bundle: a stamp, and then `vm.Script`'s cached data.
// The launchers run this code before any other, so it gets Node's modules without the cost of importing them.
const { readFileSync, writeFileSync } = process.getBuiltinModule("node:fs");
const { crc32 } = process.getBuiltinModule("node:zlib");

const STAMP_BYTES = 16;

/**
 * V8 refuses data that it made under other flags. But it checks only the length of the source, does not check the data
 * for damage, and cannot tell apart Node's patches to one version of V8. The stamp covers those three.
 */
function stampOf(source: Uint8Array, data: Uint8Array): Buffer {
  const runtime = [process.version, process.versions.v8, process.platform, process.arch].join();
  return Buffer.from(Uint32Array.of(crc32(runtime), crc32(source), crc32(data), data.length).buffer);
}

export function writeCodeCache(bundle: string, data: Uint8Array): void {
  writeFileSync(`${bundle}.cache`, Buffer.concat([stampOf(readFileSync(bundle), data), data]));
}

/** Returns the cached data for a bundle, or undefined if none was made from this source by this version of Node. */
export function readCodeCache(bundle: string, source: Uint8Array): Buffer | undefined {
  try {
    const file = readFileSync(`${bundle}.cache`);
    const data = file.subarray(STAMP_BYTES);
    return stampOf(source, data).equals(file.subarray(0, STAMP_BYTES)) ? data : undefined;
  } catch {
    // The cache only saves time, so the reason why it cannot be read does not matter.
    return undefined;
  }
}
