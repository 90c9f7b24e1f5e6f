// Runs one job at a time on the engine, away from the page's own thread. `bindings` is put before this text.
"use strict";

// Past this much memory, a trap is far likelier to be a refused allocation than a fault.
const NEARLY_FULL = 1.5 * 2 ** 30;

function noteChecked(bytes) {
  postMessage({ checked: bytes });
}

async function read(file) {
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw `${file.name} cannot be read. If it is a folder, add the files in it. If it has changed, add it again.`;
  }
}

onmessage = async ({ data: { module, files, settings, action, args } }) => {
  const engine = bindings();
  let memory;
  try {
    ({ memory } = await engine({ module_or_path: module }));
    const job = new engine.Job(JSON.stringify(settings));
    for (const file of files) job.add(file.name, await read(file));
    const result = job[action](...args);
    const bytes = action === "check" ? result.report : result;
    postMessage({ bytes, outcome: action === "check" ? JSON.parse(result.outcome) : null }, [bytes.buffer]);
  } catch (cause) {
    if (typeof cause === "string") {
      postMessage({ refusal: cause });
    } else if (/call stack|recursion/i.test(cause.message)) {
      postMessage({ refusal: "These files are nested too deeply for a browser. The program plcs can check them." });
    } else {
      const isFull = cause instanceof RangeError || !memory || memory.buffer.byteLength > NEARLY_FULL;
      postMessage(isFull ? { isTooLarge: true } : { refusal: `plcs met a fault of its own. Please report it: ${cause}` });
    }
  }
};
