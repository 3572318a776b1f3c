// The inverse of packing.py.

async function inflated(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function unpackedJson(text) {
  return JSON.parse(new TextDecoder().decode(await inflated(text)));
}

async function unpackedIntegers(texts) {
  const planes = await Promise.all(texts.map(inflated));
  const values = new Uint32Array(planes[0].length);
  planes.forEach((plane, rank) => {
    for (let i = 0; i < values.length; i++) values[i] |= plane[i] << (8 * rank);
  });
  return values;
}

function probability(code) {
  return code ? Number(`${code % 100}e-${Math.floor(code / 100) + 1}`) : NaN;
}
