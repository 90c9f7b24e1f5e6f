// Keeps the list of files, gives the worker its jobs, and shows what comes back.
"use strict";

// A check takes some times a file's size, and WebAssembly has 4 GB at most.
const MOST_BYTES = 500e6;
const TOO_LARGE = "too large for this page. Check one part at a time, or use the program plcs, which takes far larger files.";
const ROLES = {
  data: "data", library: "library", rules: "rule pack", schema: "schema", base: "base file",
  configuration: "configuration", unused: "not used",
};

const byId = (id) => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const sizeOf = (files) => files.reduce((sum, file) => sum + file.size, 0);
const stemOf = (name) => name.replace(/(\.[^.]*)?(\.gz)?$/i, "");

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

function unpacked(name) {
  const text = atob(byId(`packed-${name}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

// ---- The worker

const engine = (async () => ({
  module: await WebAssembly.compile(await unpacked("engine")),
  script: URL.createObjectURL(new Blob([await unpacked("worker")], { type: "text/javascript" })),
}))();
let worker = null;
// Ends the job that is under way, if there is one.
let stop = () => {};

// A browser compiles the engine roughly at first, and well only where it has run for a while. So many copies of the
// example are checked while the user is still choosing files, which halves the time of the first real check.
engine.then(async ({ module, script }) => {
  const [start, instances, end] = new TextDecoder().decode(await unpacked("example")).split(/(?<=^DATA;)|(?=^ENDSEC;\s*END)/m);
  const copy = (_, number) => instances.replace(/#(\d+)/g, (_, name) => `#${number * 1000 + Number(name)}`);
  const files = [new File([start, ...Array.from({ length: 150 }, copy), end], "copies.stp")];
  const spare = new Worker(script);
  spare.onmessage = ({ data }) => "checked" in data || spare.terminate();
  spare.postMessage({ module, files, settings: {}, action: "check", args: [] });
}).catch(() => {});

function settings() {
  const form = new FormData(byId("settings"));
  return {
    together: form.has("together"),
    profiles: form.getAll("profile"),
    zone: form.get("zone").trim() || null,
    dates: form.get("dates") || null,
  };
}

// Gives the worker's answer, or nothing if the job is stopped or fails, which the page then says.
function run(action, args, doing) {
  stop();
  const [total, started] = [sizeOf(files), performance.now()];
  const bar = byId("working").querySelector("progress");
  let [checked, isOver] = [0, false];
  bar.removeAttribute("value");
  byId("problem").textContent = "";
  byId("elapsed").textContent = doing;
  byId("working").hidden = false;
  const clock = setInterval(() => {
    byId("elapsed").textContent = `${doing} ${Math.round((performance.now() - started) / 1000)} s`;
  }, 1000);
  return new Promise((resolve) => {
    function end(answer, problem = "") {
      if (isOver) return;
      [isOver, stop] = [true, () => {}];
      clearInterval(clock);
      if (document.activeElement === byId("stop")) byId("choose").focus();
      byId("working").hidden = true;
      byId("problem").textContent = problem;
      resolve(answer);
    }
    stop = () => {
      worker?.terminate();
      worker = null;
      end(null);
    };
    if (total > MOST_BYTES) {
      return end(null, `At ${Math.round(total / 1e6).toLocaleString("en")} MB, these files are ${TOO_LARGE}`);
    }
    engine.then(({ module, script }) => {
      if (isOver) return;
      worker ??= new Worker(script);
      worker.onerror = () => end(null, "This browser does not let the page start its check.");
      worker.onmessage = ({ data }) => {
        if ("checked" in data) bar.value = (checked += data.checked) / (total || 1);
        else if (data.bytes) end(data);
        else end(null, data.isTooLarge ? `These files are ${TOO_LARGE}` : data.refusal);
      };
      worker.postMessage({ module, files, settings: settings(), action, args });
    }, () => end(null, "This browser cannot run the check. Use a current Edge, Chrome or Firefox, with WebAssembly allowed."));
  });
}

// ---- The files

let files = [];
let example = null;

function showFiles(roles = new Map()) {
  const hadFocus = byId("files").contains(document.activeElement);
  byId("files").replaceChildren(...files.map((file) => {
    const remove = element("button", "Remove", { ariaLabel: `Remove ${file.name}` });
    remove.onclick = () => change(files.filter((other) => other !== file));
    const row = element("li", "");
    row.append(element("span", file.name), element("small", ROLES[roles.get(file.name)] ?? ""), remove);
    return row;
  }));
  if (hadFocus) byId("choose").focus();
}

function change(newFiles) {
  files = newFiles;
  showFiles();
  check();
}

// A file replaces an earlier one of its name, so that it can be corrected and dropped again.
function add(added) {
  const names = new Set(added.map((file) => file.name));
  if (names.size < added.length) {
    byId("problem").textContent = "Two of these files have the same name, so none was added. Put them in a zip, or rename one.";
  } else if (added.length > 0) {
    change([...files.filter((file) => file !== example && !names.has(file.name)), ...added]);
  }
}

// ---- The outcome

function save(name, bytes) {
  const link = element("a", "", { href: URL.createObjectURL(new Blob([bytes])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function produce(name, action, args) {
  const answer = await run(action, args, `Writing ${name}…`);
  if (answer) save(name, answer.bytes);
}

function downloads({ repairable, expandable }, report) {
  const offers = [["Save the report", () => save("plcs-report.html", report)]];
  if (expandable.length > 0) {
    const name = `${stemOf(expandable[0])}.stp`;
    const changed = Math.max(...files.filter((file) => expandable.includes(file.name)).map((file) => file.lastModified));
    offers.unshift([`Save the exchange file ${name}`, () => produce(name, "expand", [expandable, changed / 1000])]);
  }
  for (const { name, safe, likely } of repairable) {
    const repaired = (withLikely) => () =>
      produce(`${stemOf(name)}-repaired${name.slice(stemOf(name).length)}`, "repair", [name, withLikely]);
    if (safe > 0) offers.push([`Save ${name} with ${counted(safe, "safe repair")}`, repaired(false)]);
    const all = `${safe > 0 ? "those and " : ""}${counted(likely, "likely repair")}`;
    if (likely > 0) offers.push([`Save ${name} with ${all}, for you to confirm`, repaired(true)]);
  }
  return offers.map(([label, onclick], index) => element("button", label, { onclick, className: index ? "" : "main" }));
}

function say(text, verdict = "") {
  Object.assign(byId("status"), { textContent: text, className: verdict });
}

let latestCheck = 0;

async function check() {
  const number = ++latestCheck;
  stop();
  // No verdict may outlast the files that it was on.
  for (const id of ["notes", "downloads", "problem"]) byId(id).replaceChildren();
  byId("report").hidden = true;
  if (files.length === 0) return say("");
  say("Checking…");
  const answer = await run("check", [], "");
  if (number !== latestCheck) return;
  if (!answer) return say("Not checked.", "incomplete");
  const { roles, notes, checked } = answer.outcome;
  showFiles(new Map(roles));
  byId("notes").replaceChildren(...notes.map((note) => element("li", note)));
  if (!checked) return say("These are loaded. Now add the data to check.");
  byId("downloads").replaceChildren(...downloads(checked, answer.bytes));
  // Without a base of its own, a link within the report would lead to this page's address.
  const srcdoc = new TextDecoder().decode(answer.bytes).replace("<head>", '<head><base href="about:srcdoc">');
  Object.assign(byId("report"), { srcdoc, hidden: false });
  say(checked.summary, checked.verdict);
}

// ---- The controls

byId("choose").onclick = () => byId("picker").click();
byId("picker").onchange = ({ target }) => {
  add([...target.files]);
  target.value = "";
};
byId("example").onclick = async () => {
  example = new File([await unpacked("example")], "march.stp");
  change([example]);
};
byId("workbook").onclick = () => produce("records.xlsx", "workbook", []);
byId("stop").onclick = () => stop();
byId("settings").onchange = check;
byId("settings").onsubmit = (event) => event.preventDefault();

// The report's frame would take a drop for itself, and the browser would then leave the page to show the file.
function dragging(isDragging) {
  document.body.classList.toggle("dragging", isDragging);
  byId("report").style.pointerEvents = isDragging ? "none" : "";
}
addEventListener("dragover", (event) => {
  event.preventDefault();
  dragging(true);
});
addEventListener("dragleave", (event) => event.relatedTarget || dragging(false));
addEventListener("drop", (event) => {
  event.preventDefault();
  dragging(false);
  add([...event.dataTransfer.files]);
});
