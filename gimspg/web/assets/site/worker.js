// Starts Python, and then answers each of the page's requests with gimspg.web.worker.

const FOLDER = new URL("python/", location.href).href;
const PACKAGES = "/packages";
const SAMPLES = `${PACKAGES}/sample_data`;
const nativeFetch = fetch;

/** @param {string} address */
async function fetched(address) {
  const name = new URL(address).pathname.split("/").at(-1);
  const response = await nativeFetch(address).catch(() => Response.error());
  if (!response.ok) throw new Error(`${name} could not be fetched${response.status ? ` (HTTP ${response.status})` : ""}`);
  return response;
}

// Of a traceback, only the last line, which names the fault.
const causeOf = (/** @type {any} */ error) => String(error?.message ?? error).trim().split("\n").at(-1);

// Pyodide only logs a file that it cannot fetch or compile, and then waits for ever.
/** @param {unknown} error @returns {never} */
function giveUp(error) {
  postMessage({ failure: causeOf(error) });
  throw error;
}

// Counts the bytes of all that is fetched, and gives WebAssembly its type whatever the host calls it.
function watchDownloads() {
  globalThis.fetch = async (address) => {
    const { body } = await fetched(String(address)).catch(giveUp);
    const counter = new TransformStream({
      transform(chunk, controller) {
        postMessage({ bytes: chunk.length });
        controller.enqueue(chunk);
      },
    });
    return new Response(body.pipeThrough(counter), { headers: { "Content-Type": "application/wasm" } });
  };
  const { instantiateStreaming } = WebAssembly;
  WebAssembly.instantiateStreaming = (source, imports) => instantiateStreaming(source, imports).catch(giveUp);
}

// A line of JSON with each file's name and size, and then their bytes. docs/tools/runtime.py writes it.
async function fetchPackages() {
  const { body } = await fetch(`${FOLDER}packages.bin${location.search}`);
  const bytes = new Uint8Array(await new Response(body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
  let end = bytes.indexOf("\n".charCodeAt(0)) + 1;
  /** @type {[string, number][]} */
  const index = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  return index.map(([name, size]) => ({ path: `${PACKAGES}/${name}`, content: bytes.subarray(end, (end += size)) }));
}

async function startPython() {
  watchDownloads();
  const packages = fetchPackages();
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([import(`${FOLDER}pyodide.js`), import(`${FOLDER}pyodide.asm.js`)]);
  const lockFileContents = (await fetched(`${FOLDER}pyodide-lock.json`)).text();
  const pyodide = await loadPyodide({ indexURL: FOLDER, createPyodideModule, lockFileContents });
  for (const { path, content } of await packages) {
    pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    pyodide.FS.writeFile(path, content);
  }
  pyodide.FS.mkdirTree(SAMPLES);
  pyodide.pyimport("sys").path.append(PACKAGES);
  const worker = pyodide.pyimport("gimspg.web.worker");
  worker.prepare();
  postMessage({ isReady: true });
  return { files: pyodide.FS, answer: worker.answer };
}

const started = startPython().catch(giveUp);

onmessage = async ({ data: { id, call, request } }) => {
  try {
    const { files, answer } = await started;
    let text = answer(call, request);
    // A picture is fetched only once a run needs it.
    while (text.startsWith('{"fetch":')) {
      const name = JSON.parse(text).fetch;
      const response = await fetched(`${FOLDER}samples/${name}`);
      files.writeFile(`${SAMPLES}/${name}`, new Uint8Array(await response.arrayBuffer()));
      text = answer(call, request);
    }
    postMessage({ id, text });
  } catch (error) {
    console.error(error);
    postMessage({ id, fault: causeOf(error) });
  }
};
