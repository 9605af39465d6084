// Loads jxl-oxide-wasm, which vendor/ holds as it was published, and changes it in two places.
// The offsets belong to this one release; `wasm2wat` shows the functions by the numbers given here.

const url = new URL("vendor/jxl-oxide-wasm-0.12.5/jxl_oxide_wasm_bg.wasm", import.meta.url);
const size = 1_765_255;

/** Where the samples' address and length are left. The stack grows down towards here from 1 MiB. */
export const samplesSlot = 8;

/** @param {Uint8Array} wasm */
function patch(wasm) {
  // Function 66 is the PNG encoder's write_image_data(result, writer, samples, length). The release has no other way to
  // its pixels, and compressing them takes about as long as decoding. It now hands over a copy, and reports success.
  const [get, set, constant, store, call] = [0x20, 0x21, 0x41, 0x36, 0x10];
  const body = [
    0, // No locals.
    get,
    3,
    constant,
    1,
    call,
    0xe8,
    0x06,
    set,
    1, // writer = __wbindgen_malloc(length, 1), function 872.
    get,
    1,
    get,
    2,
    get,
    3,
    0xfc,
    0x0a,
    0,
    0, // memory.copy(writer, samples, length)
    constant,
    samplesSlot,
    get,
    1,
    store,
    2,
    0,
    constant,
    samplesSlot,
    get,
    3,
    store,
    2,
    4,
    get,
    0,
    constant,
    7,
    store,
    2,
    0, // *result = Ok
  ];
  const [start, length, nop] = [429_367, 8386, 0x01];
  wasm.fill(nop, start, start + length - 1).set(body, start);

  // Function 206 reads a layer's blend mode with a br_table. With modes 3 and 4, multiply-add and multiply, the picture
  // can be far from the format's reference, so their entries now lead to the default: an error that names BlendMode.
  const table = 905_776;
  wasm.fill(wasm[table + 7], table + 5, table + 7);
}

export async function compileDecoder() {
  /** @type {Uint8Array<ArrayBuffer>} */
  let wasm;
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(120_000) });
    if (!response.ok) throw new Error(`status ${response.status}`);
    wasm = new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    throw new Error(`The decoder ${url} could not be fetched: ${/** @type {Error} */ (error).message}.`);
  }
  if (wasm.length !== size)
    throw new Error(
      `${url} is not the decoder: it has ${wasm.length} bytes, not ${size}. Is the file missing from the server?`,
    );
  patch(wasm);
  return WebAssembly.compile(wasm);
}
