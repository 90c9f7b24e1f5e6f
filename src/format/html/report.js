// Filters the findings, and lays them out a page at a time.
"use strict";
(() => {
  const list = document.getElementById("findings");
  if (!list) return;
  const form = list.querySelector("form");
  const { words, severity, code, file, count } = form.elements;
  const more = document.getElementById("more");
  const bars = document.querySelectorAll(".chart button");
  const page = Number(list.dataset.page);
  const records = [...list.querySelectorAll(".record")].map((element) => ({
    element,
    findings: [...element.querySelectorAll("article")].map((element) => ({ element, text: null })),
  }));
  const total = records.reduce((sum, record) => sum + record.findings.length, 0);
  const grouped = (number) => number.toLocaleString("en");
  let limit = page;

  function matcher() {
    const wanted = words.value.toLowerCase().split(/\s+/).filter(Boolean);
    const filter = { severity: severity.value, code: code.value, file: file.value };
    const textOf = (record, finding) =>
      (finding.text ??= [...record.element.firstElementChild.children, finding.element]
        .map((part) => part.textContent).join(" ").toLowerCase());
    return (record, finding) =>
      (!filter.file || record.element.dataset.file === filter.file) &&
      (!filter.code || finding.element.dataset.code === filter.code) &&
      (!filter.severity || finding.element.classList.contains(filter.severity)) &&
      wanted.every((word) => textOf(record, finding).includes(word));
  }

  // What is hidden does not match. What is "later" matches, and shows only on paper until more is asked for.
  function place(element, matches, position) {
    if (element.hidden === matches) element.hidden = !matches;
    if (matches) element.classList.toggle("later", position >= limit);
  }

  function show() {
    const matches = matcher();
    let found = 0;
    for (const record of records) {
      const first = found;
      for (const finding of record.findings) {
        const isMatch = matches(record, finding);
        place(finding.element, isMatch, found);
        found += isMatch;
      }
      place(record.element, found > first, first);
    }
    const all = `${grouped(total)} finding${total === 1 ? "" : "s"}`;
    count.value = found === total ? all : `${grouped(found)} of ${all}`;
    list.querySelector("h2").dataset.filtered = found === total ? "" : ` (filtered: ${count.value})`;
    document.getElementById("nothing").hidden = found > 0;
    more.hidden = found <= limit;
    more.textContent = `Show more (${grouped(found - limit)} left)`;
    for (const bar of bars) bar.setAttribute("aria-pressed", bar.dataset.code === code.value);
  }

  function filter() {
    limit = page;
    show();
  }

  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  more.addEventListener("click", () => {
    limit += 5 * page;
    show();
  });
  for (const bar of bars) {
    bar.addEventListener("click", () => {
      code.value = code.value === bar.dataset.code ? "" : bar.dataset.code;
      filter();
      if (code.value) list.scrollIntoView();
    });
  }
  addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => (folded.open = true)));
  show();
})();
