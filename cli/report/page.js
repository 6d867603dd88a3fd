"use strict";
// Set before the body is read, so that a large report is never laid out whole.
document.documentElement.classList.add("scripted");

document.addEventListener("DOMContentLoaded", () => {
  const byId = (id) => document.getElementById(id);
  if (!byId("index")) return;
  const search = byId("search");
  const menus = { rule: byId("rule"), file: byId("file") };
  const findings = [...byId("index").children].map((row, index) => ({
    row,
    article: byId(`f${index + 1}`),
    text: row.textContent.toLowerCase(),
    rule: row.dataset.rule,
    file: row.dataset.file,
  }));
  let visible = findings;
  let current = null;
  let currentStep = null;

  // Leaving one menu out gives the counts to show in that menu.
  function matching(exceptMenu) {
    const words = search.value.toLowerCase().split(/\s+/);
    const chosen = Object.keys(menus).filter((key) => key !== exceptMenu && menus[key].value);
    return findings.filter(
      (finding) =>
        chosen.every((key) => finding[key] === menus[key].value) &&
        words.every((word) => finding.text.includes(word)),
    );
  }

  function fillMenu(key) {
    const values = [...new Set(findings.map((finding) => finding[key]))].filter(Boolean).sort();
    menus[key].append(new Option(`All ${key}s`, ""), ...values.map((value) => new Option(value, value)));
  }

  function countInMenu(key) {
    const counts = new Map();
    for (const finding of matching(key)) counts.set(finding[key], (counts.get(finding[key]) ?? 0) + 1);
    for (const option of [...menus[key].options].slice(1))
      option.textContent = `${option.value} (${counts.get(option.value) ?? 0})`;
  }

  function show(finding) {
    byId("none").hidden = Boolean(finding);
    if (finding === current) return;
    current?.article.classList.remove("open");
    current?.row.removeAttribute("aria-current");
    current = finding;
    if (!finding) return;
    finding.article.classList.add("open");
    finding.row.setAttribute("aria-current", "true");
    finding.row.scrollIntoView({ block: "nearest" });
    finding.article.parentElement.scrollTop = 0;
  }

  function filter() {
    visible = matching();
    const kept = new Set(visible);
    for (const finding of findings) finding.row.hidden = !kept.has(finding);
    Object.keys(menus).forEach(countInMenu);
    byId("shown").textContent = `${visible.length} of ${findings.length} shown`;
    byId("clear").hidden = !(search.value || menus.rule.value || menus.file.value);
    if (!kept.has(current)) show(visible[0]);
  }

  function clearFilters() {
    search.value = menus.rule.value = menus.file.value = "";
    filter();
  }

  // The address names a finding (#f7) or one of its steps (#f7-2), so links and the Back button work.
  function followAddress() {
    const match = /^#f(\d+)(-\d+)?$/.exec(location.hash);
    const finding = match ? findings[match[1] - 1] : visible[0];
    if (!finding) return;
    if (finding.row.hidden) clearFilters();
    show(finding);
    currentStep?.classList.remove("current");
    currentStep = match?.[2] ? byId(match[0].slice(1)) : null;
    currentStep?.classList.add("current");
    currentStep?.scrollIntoView({ block: "center" });
  }

  function go(target) {
    if (!target) return;
    history.replaceState(null, "", `#${target.id}`);
    followAddress();
  }

  function moveFinding(by) {
    go(visible[visible.indexOf(current) + by]?.article);
  }

  function moveStep(by) {
    const number = current?.article.contains(currentStep) ? Number(currentStep.id.split("-")[1]) : 0;
    go(current && byId(`${current.article.id}-${number + by}`));
  }

  const keys = {
    j: () => moveFinding(1),
    k: () => moveFinding(-1),
    n: () => moveStep(1),
    p: () => moveStep(-1),
    "/": () => search.focus(),
  };
  document.addEventListener("keydown", (event) => {
    if (event.target === search && event.key === "Enter") search.blur();
    const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  });
  for (const type of ["input", "change"])
    for (const control of [search, menus.rule, menus.file]) control.addEventListener(type, filter);
  byId("clear").addEventListener("click", clearFilters);
  // A filter may have moved on from the finding that the address still names.
  byId("index").addEventListener("click", () => setTimeout(followAddress));
  window.addEventListener("hashchange", followAddress);

  Object.keys(menus).forEach(fillMenu);
  filter();
  followAddress();
});
